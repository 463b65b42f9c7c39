// The filters among a URL's parameters. They are the API's own, so any that it takes can be written there by hand.

import { alter } from "../core/route.js";

export const PAGING = ["page", "after"];

export const isFilter = (name) => /^(where(\.|$)|related\.|search(In)?$)/.test(name);

export const filtersOf = (query) => [...query].filter(([name]) => isFilter(name));

/** Changes which rows are shown, or their order, and so goes back to the first page. */
export const refine = (edit, options) =>
  alter((query) => {
    PAGING.forEach((name) => query.delete(name));
    edit(query);
  }, options);

/** The values that a filter lets through, where null stands for itself. None, if it is not such a list. */
function valuesOf(filter) {
  const [, operator, operand] = /^(eq|in|anyof)\.(.*)$/s.exec(filter) ?? [];
  return filter === "is.null" ? [null] : operator === "anyof" ? operand.split(",") : operator ? [operand] : [];
}

export const isListOf = (column, [name, filter]) => name === `where.${column}` && valuesOf(filter).length > 0;

export const listOf = (query, column) => query.getAll(`where.${column}`).flatMap(valuesOf);

/** The filters for one of these values. `anyof` reads best, but only `in` can carry a comma. */
export function oneOf(values) {
  if (values.length <= 1) {
    return values.map((value) => (value === null ? "is.null" : `eq.${value}`));
  }
  return values.some((value) => value.includes(",")) ? values.map((value) => `in.${value}`) : [`anyof.${values}`];
}

/** Puts these values in the place of the column's list. */
export function setList(query, column, values) {
  [...query].filter((parameter) => isListOf(column, parameter)).forEach((parameter) => query.delete(...parameter));
  oneOf(values).forEach((filter) => query.append(`where.${column}`, filter));
}

/** What someone types as a list: values between commas, in double quotes where they hold one. */
export const splitList = (text) =>
  [...text.matchAll(/\s*"((?:[^"]|"")*)"\s*(?=,|$)|[^,]+/g)]
    .filter(([whole]) => whole.trim() !== "")
    .map(([whole, quoted]) => quoted?.replaceAll('""', '"') ?? whole.trim());
