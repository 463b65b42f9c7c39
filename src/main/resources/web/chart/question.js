// What a chart asks: a `measure` `of` a column, by a `group` in `bucket`s, `split` by another column.

import { tableNamed } from "../core/catalog.js";
import { referenceOn, references } from "../core/relations.js";
import { aggregate } from "../core/rows.js";
import { isNumeric, isOrdered, isTime } from "../core/types.js";
import { categoriesOf } from "../query/categories.js";
import { filtersOf } from "../query/filters.js";
import { suitingBucket } from "./axes.js";

export const MEASURES = new Map([
  ["count", { words: "Number of rows", adds: true }],
  ["sum", { words: "Sum", takes: isNumeric, adds: true }],
  ["avg", { words: "Average", takes: isNumeric }],
  ["min", { words: "Least", takes: isNumeric }],
  ["max", { words: "Greatest", takes: isNumeric }],
  ["distinct", { words: "Distinct values", takes: isOrdered }],
]);

/** The columns to group by, those of referred rows too. Each has the name of its `filter`. */
export function dimensions(table) {
  const own = table.columns.map((column) => ({ ...column, filter: `where.${column.name}` }));
  const referred = references(table).flatMap((reference) =>
    tableNamed(reference.table).columns.map((column) => {
      const name = `${reference.name}.${column.name}`;
      return { ...column, name, filter: `related.${name}`, isReferred: true };
    }),
  );
  return [...own, ...referred].filter(isOrdered);
}

/** Keys and references come last, as nobody adds them up. */
export function measurable(table, measure) {
  const isName = (column) => table.key.includes(column.name) || referenceOn(table, column) !== undefined;
  return table.columns.filter(MEASURES.get(measure).takes ?? (() => false)).sort((a, b) => isName(a) - isName(b));
}

/** Whatever the URL leaves open is chosen to suit the table. An empty `group` or `bucket` says that there is none. */
export async function readQuestion(table, query, signal) {
  const named = (name) => dimensions(table).find((column) => column.name === name);
  const filters = filtersOf(query);
  const asked = MEASURES.has(query.get("measure")) ? query.get("measure") : "count";
  const columns = measurable(table, asked);
  const of = columns.find(({ name }) => name === query.get("of")) ?? columns[0];
  const group = named(query.get("group") ?? table.columns.find(isTime)?.name ?? (await categoriesOf(table, signal))[0]);
  const hasBuckets = group !== undefined && (isTime(group) || isNumeric(group));
  const bucket = hasBuckets ? (query.get("bucket") ?? (await chooseBucket(table, group, filters, signal))) : "";
  const split = group && query.get("split") !== group.name ? named(query.get("split")) : undefined;
  return { filters, measure: of ? asked : "count", of, group, hasBuckets, bucket, split };
}

/** Buckets come in their own order, and other groups largest first. */
export function parametersOf({ filters, measure, of, group, bucket, split }) {
  const bySize = [
    ["sort", of ? `${measure}.${of.name}` : "count"],
    ["order", "desc"],
  ];
  return [
    ...filters,
    ...[group, split].filter(Boolean).map(({ name }) => ["group", name]),
    ...(bucket ? [[`bucket.${group.name}`, bucket]] : group ? bySize : []),
    ...(of ? [[measure, of.name]] : []),
  ];
}

export const measureLabel = ({ measure, of }) => MEASURES.get(measure).words + (of ? ` of ${of.name}` : "");

/** Only a table's own columns have a least and a greatest value to go by. */
async function chooseBucket(table, group, filters, signal) {
  if (group.isReferred || referenceOn(table, group)) {
    return isTime(group) ? "month" : "";
  }
  const [{ result }] = (await aggregate(table, [...filters, ["min", group.name], ["max", group.name]], signal)).rows;
  return suitingBucket(group, result("min", group.name), result("max", group.name));
}
