// Draws groups with Chart.js: a line over time, columns over ranges of numbers, and otherwise bars. Heights are
// floats, but every value that is written out is the server's own.

import { shorten } from "../core/values.js";
import "../chart.umd.min.js";

const { Chart } = globalThis;

const MOST_BARS = 25;
const MOST_SERIES = 8;
const LABEL_CHARACTERS = 28;

/**
 * A point has its group's `source`, `label` and `value`, its `series` and its `href`. Returns the chart, and a sentence
 * for whatever it leaves out. Where `adds` is set, series are stacked and a bucket without rows is 0.
 */
export function plot(canvas, all, { axis, adds, title }) {
  const placed = all.filter(({ source, value }) => value !== "null" && (axis.kind === "values" || source !== "null"));
  const series = largest(placed, "series");
  const bars = axis.kind === "values" ? largest(placed, "source") : [];
  const [shownSeries, shownBars] = [series.slice(0, MOST_SERIES), bars.slice(0, MOST_BARS)];
  const style = getComputedStyle(canvas);
  const colour = (name) => style.getPropertyValue(`--${name}`);
  const dataset = (name, i) => ({
    label: name ?? title,
    data: place(
      placed.filter((point) => point.series === name),
      axis,
      adds,
      shownBars,
    ),
    backgroundColor: colour(`series-${i + 1}`),
    borderColor: colour(`series-${i + 1}`),
  });
  Object.assign(Chart.defaults, { color: colour("muted"), borderColor: colour("line") });
  Chart.defaults.font.family = style.fontFamily;
  const labelAt = axis.labelAt ?? ((at) => placed.find(({ source }) => source === shownBars[at])?.label ?? "");
  const datasets = shownSeries.map(dataset);
  const chart = new Chart(canvas, {
    type: axis.kind === "time" ? "line" : "bar",
    data: { labels: shownBars.map((source, at) => at), datasets },
    options: options(axis.kind, {
      labelAt,
      range: axis.kind !== "values" && rangeOfOne(datasets, axis.kind),
      isWhole: placed.every(({ value }) => Number.isInteger(Number(value))),
      isStacked: adds && axis.kind !== "time",
      hasLegend: series[0] !== undefined,
    }),
  });
  const omissions = [
    bars.length > MOST_BARS && `The chart has the ${MOST_BARS} largest groups.`,
    series.length > MOST_SERIES && `The chart has the ${MOST_SERIES} largest series.`,
    placed.length < all.length && "Nulls have no place in this chart.",
  ];
  return { chart, omissions: omissions.filter(Boolean) };
}

/** The different values of a member, by the sum of their points. */
function largest(points, member) {
  const sums = new Map();
  points.forEach((point) => sums.set(point[member], (sums.get(point[member]) ?? 0) + Number(point.value)));
  return [...sums.keys()].sort((a, b) => sums.get(b) - sums.get(a));
}

function place(points, axis, adds, bars) {
  if (axis.kind === "values") {
    const shown = points.filter(({ source }) => bars.includes(source));
    return shown.map((point) => ({ x: Number(point.value), y: bars.indexOf(point.source), point }));
  }
  const middle = axis.kind === "numbers" ? 0.5 : 0;
  const data = points.map((point) => ({ x: axis.place(point.source) + middle, y: Number(point.value), point }));
  return axis.kind === "time" ? data.flatMap((next, i) => [...gap(data[i - 1], next, adds), next]) : data;
}

/** The line must not pass over empty buckets as if they had rows. */
function gap(last, next, adds) {
  const ends = last && next.x - last.x > 1 ? new Set([last.x + 1, next.x - 1]) : [];
  return [...ends].map((x) => ({ x, y: adds ? 0 : null }));
}

/** Chart.js would widen the axis of a lone bucket by a twentieth of its number, which for a year is a century. */
function rangeOfOne(datasets, kind) {
  const [at, other] = new Set(datasets.flatMap(({ data }) => data.map(({ x }) => x)));
  const margin = kind === "time" ? 1 : 1.5;
  return at !== undefined && other === undefined && { min: at - margin, max: at + margin };
}

/** The last bucket gets a tick however near the one before it is, and their labels would overlap. */
function dropCrowdedTick({ ticks }) {
  if (ticks.length > 2 && ticks.at(-1).value - ticks.at(-2).value < ticks[1].value - ticks[0].value) {
    ticks.pop();
  }
}

function options(kind, { labelAt, range, isWhole, isStacked, hasLegend }) {
  const isUpright = kind !== "values";
  const ticks = { callback: (at) => shorten(labelAt(at), LABEL_CHARACTERS), precision: 0, maxRotation: 0 };
  const groups = isUpright
    ? {
        type: "linear",
        bounds: kind === "time" ? "data" : "ticks",
        offset: false,
        ...range,
        afterBuildTicks: dropCrowdedTick,
        ticks: { ...ticks, autoSkipPadding: 24 },
      }
    : { type: "category", ticks: { ...ticks, autoSkip: false } };
  const heights = isWhole ? { precision: 0 } : {};
  const scales = [
    { ...groups, stacked: isStacked, grid: { display: false } },
    { type: "linear", beginAtZero: true, stacked: isStacked, border: { display: false }, ticks: heights },
  ];
  const pointOf = ([element], chart) => element && chart.data.datasets[element.datasetIndex].data[element.index].point;
  return {
    animation: false,
    maintainAspectRatio: false,
    locale: "en",
    indexAxis: isUpright ? "x" : "y",
    scales: isUpright ? { x: scales[0], y: scales[1] } : { y: scales[0], x: scales[1] },
    interaction: { mode: "nearest", intersect: kind !== "time" },
    elements: {
      line: { borderWidth: 2, borderJoinStyle: "round" },
      point: { radius: ({ raw }) => (raw?.point ? 2.5 : 0) },
      bar: { borderRadius: 2 },
    },
    datasets: { bar: { maxBarThickness: isUpright ? 120 : 44, categoryPercentage: 0.9 } },
    plugins: {
      legend: { display: hasLegend, align: "start", labels: { boxWidth: 10, boxHeight: 10 } },
      tooltip: {
        filter: ({ raw }) => raw.point,
        callbacks: {
          title: ([item]) => item?.raw.point.label,
          label: ({ dataset, raw }) => `${dataset.label}: ${raw.point.value}`,
        },
      },
    },
    onHover: (event, elements, chart) =>
      chart.canvas.classList.toggle("pointing", Boolean(pointOf(elements, chart)?.href)),
    onClick: (event, elements, chart) =>
      pointOf(elements, chart)?.href && location.assign(pointOf(elements, chart).href),
  };
}
