// The Chart tab: an aggregate as a picture, beside its exact figures. Each group leads to its rows.

import { tableUrl, withQuery } from "../core/api.js";
import { href } from "../core/route.js";
import { aggregate } from "../core/rows.js";
import { count } from "../core/values.js";
import { exportQuery } from "../query/export.js";
import { FilterBar } from "../query/filter-bar.js";
import { copyAsCurl } from "../ui/copy.js";
import { fill, html, redraw } from "../ui/dom.js";
import { button, listing, muted, notice } from "../ui/parts.js";
import { axisOf } from "./axes.js";
import { controls } from "./controls.js";
import { plot } from "./plot.js";
import { measureLabel, MEASURES, parametersOf, readQuestion } from "./question.js";

const MOST_GROUPS = 1_000;

export default class ChartPage {
  #table;
  #bar;
  #controls = html("div", { id: "question", class: "bar" });
  #picture = html("div", { id: "picture", class: "picture" });
  #figures = html("aside", { id: "figures", class: "figures", "aria-label": "The figures" });
  #footer = html("div", { class: "bar footer" });

  constructor(element, table) {
    this.#table = table;
    this.#bar = new FilterBar(table);
    const body = html("div", { class: "split-view" }, this.#picture, this.#figures);
    fill(element, this.#bar.element, this.#controls, body, this.#footer);
  }

  async show(query, { signal }) {
    this.#bar.show(query);
    [this.#picture, this.#figures, this.#footer].forEach((part) => fill(part));
    const question = await readQuestion(this.#table, query, signal);
    redraw(this.#controls, controls(this.#table, question));
    const parameters = parametersOf(question);
    const { rows, next } = await aggregate(this.#table, [...parameters, ["limit", MOST_GROUPS]], signal);
    const axis = question.group && axisOf(question.group, question.bucket);
    const points = rows.map((row) => this.#point(question, axis, row));
    this.#tabulate(question, points);
    const omissions = this.#draw(question, axis, points, signal);
    const amount = next === null ? `${count(rows.length, "group")}.` : `Only the first ${count(rows.length, "group")}.`;
    const url = tableUrl(this.#table.name, "aggregate");
    const save = () => exportQuery(this.#table.name, "Every group, with its figures.", url, parameters);
    fill(
      this.#footer,
      html("span", { id: "chart-remarks", role: "status" }, amount, " ", muted(omissions.join(" "))),
      button("Export", save, { id: "export", class: "quiet end" }),
      button("Copy as curl", () => copyAsCurl(withQuery(url, parameters)), { id: "curl", class: "quiet" }),
    );
  }

  #point({ filters, measure, of, group, split }, axis, row) {
    const parts = [group && [group, axis], split && [split, axisOf(split)]].filter(Boolean);
    const sources = parts.map(([column]) => row.group.get(column.name));
    const [label, series] = parts.map(([, each], i) => each.label(sources[i]));
    // No related filter finds the rows that refer to nothing.
    const isFindable = parts.every(([column], i) => !column.isReferred || sources[i] !== "null");
    const query = [...filters, ...parts.flatMap(([, each], i) => each.filters(sources[i]))];
    const link = isFindable && href({ table: this.#table.name, query });
    return { source: sources[0], label: label ?? "All rows", series, value: row.result(measure, of?.name), href: link };
  }

  #tabulate(question, points) {
    const { group, split } = question;
    const line = (point, i) => [
      i,
      point.href ? html("a", { href: point.href }, point.label) : point.label,
      ...(split ? [point.series] : []),
      point.value,
    ];
    const headings = [group?.name ?? "", ...(split ? [split.name] : []), measureLabel(question)];
    fill(this.#figures, points.length > 0 && listing(headings, points.map(line)));
  }

  /** The canvas takes its colours once, so it is drawn again when the scheme changes. Returns what it leaves out. */
  #draw(question, axis, points, signal) {
    const title = measureLabel(question);
    if (!axis || points.length === 0) {
      const figure = () => html("div", { class: "notice figure" }, html("h2", {}, points[0].value), muted(title));
      fill(this.#picture, axis ? notice("No rows to draw", "None matches, or the table is empty.") : figure());
      return [];
    }
    const canvas = html("canvas", {
      role: "img",
      "aria-label": `${title} by ${question.group.name}. Its figures follow.`,
    });
    fill(this.#picture, html("div", {}, canvas));
    const draw = () => plot(canvas, points, { axis, title, adds: MEASURES.get(question.measure).adds });
    let drawn = draw();
    const repaint = () => {
      drawn.chart.destroy();
      drawn = draw();
    };
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", repaint, { signal });
    signal.addEventListener("abort", () => drawn.chart.destroy());
    return drawn.omissions;
  }
}
