// The tests that the filter form offers, and any filter in words.

import { isOrdered } from "../core/types.js";
import { joined, shorten } from "../core/values.js";
import { filtersOf } from "./filters.js";

const WORDS = new Map([
  ["icontains", "contains"],
  ["eq", "="],
  ["ne", "≠"],
  ["lt", "<"],
  ["lte", "≤"],
  ["gt", ">"],
  ["gte", "≥"],
  ["prefix", "starts with"],
  ["suffix", "ends with"],
  ["not.icontains", "does not contain"],
  ["in", "is one of"],
  ["not.in", "is none of"],
  ["is.null", "is null"],
  ["is.notnull", "is not null"],
]);
const FOR_TEXT = ["icontains", "prefix", "suffix", "not.icontains"];

export const takesValue = (operator) => !operator.startsWith("is.");

export const takesList = (operator) => operator === "in" || operator === "not.in";

/** Pairs of an operator and its words, the likeliest first. */
export const operatorsFor = (column) =>
  [...WORDS].filter(([operator]) => {
    if (!takesValue(operator)) {
      return column.nullable || !isOrdered(column);
    }
    return FOR_TEXT.includes(operator) ? column.type === "text" && !column.enum : isOrdered(column);
  });

/** For each filter but the search, its `text` and its `parameters`. A column's repeated `in`s are one filter. */
export function describeFilters(query) {
  const found = new Map();
  for (const [name, filter] of filtersOf(query).filter(([each]) => each !== "search")) {
    const [, subject] = /^(?:where|related)\.(.*)$/s.exec(name) ?? [];
    const [, operator, operand] = (subject && /^((?:not\.)?(?:is\.\w+$|\w+))\.?(.*)$/s.exec(filter)) || [];
    const id = JSON.stringify([name, operator && takesList(operator) ? operator : filter]);
    const entry = found.get(id) ?? { start: operator ? opening(subject, operator) : name, values: [], parameters: [] };
    entry.values.push(...(operator ? operands(operator, operand) : [filter]));
    entry.parameters.push([name, filter]);
    found.set(id, entry);
  }
  return [...found.values()].map(({ start, values, parameters }) => ({
    text: shorten(`${start} ${joined(values)}`.trim()),
    parameters,
  }));
}

const opening = (subject, operator) => joined([subject, WORDS.get(operator.replace("anyof", "in")) ?? operator], " ");

function operands(operator, operand) {
  const values = !takesValue(operator) ? [] : operator.endsWith("anyof") ? operand.split(",") : [operand];
  return values.map((value) => (/^$|^\s|\s$|,/.test(value) ? `"${value}"` : value));
}
