// The question of a chart, as a sentence of choices.

import { alter } from "../core/route.js";
import { isTime } from "../core/types.js";
import { html } from "../ui/dom.js";
import { input, select } from "../ui/parts.js";
import { unitsOf } from "./axes.js";
import { dimensions, measurable, MEASURES } from "./question.js";

export function controls(table, { measure, of, group, hasBuckets, bucket, split }) {
  const names = (columns) => columns.map(({ name }) => name);
  const measures = [...MEASURES]
    .filter(([name]) => name === "count" || measurable(table, name).length > 0)
    .map(([name, { words }]) => [name, words]);
  const groups = [["", "nothing"], ...names(dimensions(table))];
  const units = () => [["", "value"], ...unitsOf(group)];
  return [
    labelled("Show", select(setting("measure"), measures, measure)),
    of && labelled("of", select(setting("of"), names(measurable(table, measure)), of.name)),
    labelled("by", select(setting("group", "bucket"), groups, group?.name ?? "")),
    hasBuckets &&
      (isTime(group)
        ? labelled("for each", select(setting("bucket"), units(), bucket))
        : labelled(
            "in steps of",
            input({ ...setting("bucket"), value: bucket, placeholder: "none", inputmode: "decimal" }),
          )),
    group &&
      labelled(
        "split by",
        select(
          setting("split"),
          groups.filter((name) => name !== group.name),
          split?.name ?? "",
        ),
      ),
  ];
}

const labelled = (words, control) =>
  html("label", { class: "group", "data-key": words }, html("span", { class: "muted" }, words), control);

/** The attributes of the control for a parameter. A change to it may outdate another. */
const setting = (name, outdated) => ({
  id: `chart-${name}`,
  onchange: ({ target }) =>
    alter((query) => {
      query.set(name, target.value);
      query.delete(outdated);
    }),
});
