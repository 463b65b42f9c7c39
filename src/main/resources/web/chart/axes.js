// The three kinds of groups: buckets of time, buckets of numbers, and plain values. An axis gives a group's `label`,
// and the `filters` for its rows. One with buckets also numbers them, with `place` and its opposite, `labelAt`.

import { isTime, scaled, unscaled } from "../core/types.js";
import { label, plain, shorten } from "../core/values.js";

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const MOST_TIMES = 64;
const ABOUT_SO_MANY_BARS = 20;
const LAST_YEAR = 9999;
const GREATEST_UNITS = unscaled("9223372036854775807");

const evenly = (millis, characters, origin = 0) => ({
  millis,
  characters,
  place: (date) => Math.floor((date - origin) / millis),
  start: (place) => new Date(origin + place * millis),
});

const inMonths = (months, characters) => ({
  millis: months * 30.44 * DAY,
  characters,
  place: (date) => Math.floor((12 * date.getUTCFullYear() + date.getUTCMonth()) / months),
  start: (place) => new Date(new Date(0).setUTCFullYear(0, place * months)),
});

/** 1970 began on a Thursday, and weeks begin on Monday. */
const UNITS = new Map([
  ["hour", evenly(HOUR, 16)],
  ["day", evenly(DAY, 10)],
  ["week", evenly(7 * DAY, 10, 4 * DAY)],
  ["month", inMonths(1, 7)],
  ["year", inMonths(12, 4)],
]);

export const unitsOf = (column) => [...UNITS.keys()].filter((unit) => unit !== "hour" || column.type === "timestamp");

/** From the sources of the column's least and greatest value. */
export function suitingBucket(column, least, greatest) {
  if (isTime(column)) {
    const span = Date.parse(plain(greatest)) - Date.parse(plain(least));
    return unitsOf(column).find((unit) => !(span / UNITS.get(unit).millis > MOST_TIMES)) ?? "year";
  }
  const smallest = column.type === "float" ? 0 : 10 ** -(column.scale ?? 0);
  const rough = Math.max((Number(greatest) - Number(least)) / ABOUT_SO_MANY_BARS, smallest);
  if (!(rough > 0 && rough < 1e17)) {
    return "";
  }
  const power = Math.floor(Math.log10(rough));
  const width = [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`)).find((each) => each >= rough);
  return width.toLocaleString("en", { useGrouping: false, maximumSignificantDigits: 1 });
}

export function axisOf(column, bucket) {
  const axis = !bucket
    ? valueAxis()
    : isTime(column)
      ? timeAxis(column, UNITS.get(bucket))
      : numberAxis(column, bucket);
  return {
    ...axis,
    label: (source) => (source === "null" ? "null" : axis.label(source)),
    filters: (source) => (source === "null" ? ["is.null"] : axis.filters(source)).map((each) => [column.filter, each]),
  };
}

const valueAxis = () => ({
  kind: "values",
  label: (source) => shorten(label(source)),
  filters: (source) => [`eq.${plain(source)}`],
});

function timeAxis(column, unit) {
  const place = (source) => unit.place(new Date(plain(source)));
  const startAt = (at, characters) => unit.start(at).toISOString().slice(0, characters);
  const labelAt = (at) => startAt(at, unit.characters).replace("T", " ");
  const literalAt = (at) => (unit.millis < DAY ? `${startAt(at, 19)}Z` : startAt(at, 10));
  return {
    kind: "time",
    place,
    labelAt,
    label: (source) => labelAt(place(source)),
    filters: (source) => {
      const at = place(source);
      return between(literalAt(at), literalAt(at + 1), unit.start(at + 1).getUTCFullYear() > LAST_YEAR);
    },
  };
}

/** A width is a decimal, so sums of it are exact for every type but float. */
function numberAxis(column, width) {
  const isExact = column.type !== "float" && /^\d+(\.\d+)?$/.test(width);
  const startAt = (at) => String(Number((at * Number(width)).toPrecision(15)));
  const start = (source) => (isExact ? scaled(unscaled(source)) : startAt(place(source)));
  const end = (source) => (isExact ? scaled(unscaled(source) + unscaled(width)) : startAt(place(source) + 1));
  const isLast = (source) => isExact && unscaled(end(source)) * 10n ** BigInt(column.scale ?? 0) > GREATEST_UNITS;
  const place = (source) => Math.round(Number(source) / Number(width));
  return {
    kind: "numbers",
    place,
    labelAt: startAt,
    label: (source) => `${start(source)} to ${end(source)}`,
    filters: (source) => between(start(source), end(source), isLast(source)),
  };
}

/** The last bucket of a type ends past its greatest value, which no filter can name. */
const between = (start, end, isLast) => [`gte.${start}`, ...(isLast ? [] : [`lt.${end}`])];
