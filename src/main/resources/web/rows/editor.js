// Adding, editing and deleting one row. Each resolves to undefined if it is dismissed, and otherwise to the result of
// `watch`, which runs the write. The tree gives one that shows what the write did.

import { asItIsNow, hasOnlyKeys } from "../core/catalog.js";
import { effectsOfDeleting } from "../core/relations.js";
import { deleteRows, insertRow, keyOf, patchRows, readRow } from "../core/rows.js";
import { keyLabel, shorten } from "../core/values.js";
import { AS_JOB, ask } from "../ui/dialog.js";
import { facts, valueElement, warning } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import { Fields } from "./fields.js";

const DONE = { insert: "Added", update: "Saved", delete: "Deleted" };

/** Resolves to the row's key. */
const announcing = (table) => async (verb, row, write) => {
  const key = keyOf(table, (await write()) ?? row);
  toast(`${DONE[verb]} row ${shorten(keyLabel(key))}.`);
  return key;
};

/** Asks only if the given values leave something to fill in. */
export function addRow(table, watch = announcing(table), given = undefined) {
  const insert = (row) => watch("insert", row, () => insertRow(table, row));
  if (given && hasOnlyKeys(table)) {
    return insert(given);
  }
  const fields = Fields.forNew(table, given);
  return ask({
    title: `Add a row to ${table.name}`,
    body: fields.element,
    submit: "Add row",
    action: () => fields.submit(insert),
  });
}

/** Saving a form that is untouched writes nothing, and so counts as dismissing it. */
export async function editRow(shown, key, watcher = undefined) {
  const { table, row, guard, watch } = await current(shown, key, watcher);
  const fields = Fields.forRow(table, row);
  const save = (changes) =>
    watch("update", new Map([...row, ...changes]), async () => {
      await guarded(patchRows(table, [key], changes, guard));
      // The server may have set a column too. The write stands even if the row cannot be read again.
      return (await readRow(table, key).catch(() => null))?.row;
    });
  return ask({
    title: `Edit row ${shorten(keyLabel(key))}`,
    body: fields.element,
    submit: "Save",
    action: () => fields.submit((changes) => (changes.size > 0 ? save(changes) : null)),
  });
}

/** Asks first, unless the key is all that would be lost. */
export async function removeRow(shown, key, watcher = undefined) {
  const { table, row, guard, watch } = await current(shown, key, watcher);
  const action = () => watch("delete", row, () => guarded(deleteRows(table, [keyOf(table, row)], guard)));
  const effects = effectsOfDeleting(table);
  if (hasOnlyKeys(table) && effects.length === 0) {
    return action();
  }
  const values = facts(table.columns.map((column) => [column.name, valueElement(column, row.get(column.name))]));
  const body = [values, effects.map((effect) => warning(effect))];
  return ask({ title: "Delete this row?", body, submit: "Delete", danger: true, action, whenSlow: AS_JOB });
}

/** The page may be older than either the row or its table's definition. */
async function current(shown, key, watch) {
  const [table, read] = await Promise.all([asItIsNow(shown), readRow(shown, key)]);
  return { table, ...read, watch: watch ?? announcing(table) };
}

async function guarded(write) {
  try {
    await write;
  } catch (error) {
    throw error.code === "precondition_failed"
      ? new Error(
          "Someone else changed this row after you opened it, so it was left as it is. Open it again to see their change.",
        )
      : error;
  }
}
