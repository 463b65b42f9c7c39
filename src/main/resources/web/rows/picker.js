// Suggests the rows that a column may refer to, by their names, as its field is typed in.

import { columnNamed, tableNamed } from "../core/catalog.js";
import { labelColumn, referenceOn } from "../core/relations.js";
import { selectRows } from "../core/rows.js";
import { TYPES } from "../core/types.js";
import { plain, shorten } from "../core/values.js";
import { pause } from "../core/waiting.js";
import { fill, html } from "../ui/dom.js";
import { options } from "../ui/parts.js";

const CHOICES = 20;
const TYPING_MILLIS = 150;

let lists = 0;

/** Returns the list for the control, if its column is a reference. */
export function referredChoices(table, column, control) {
  const reference = referenceOn(table, column);
  if (!reference) {
    return null;
  }
  const other = tableNamed(reference.table);
  const [key, label] = [columnNamed(other, other.key[0]), labelColumn(reference)];
  const list = html("datalist", { id: `choices-${++lists}` });
  let asking = new AbortController();

  async function suggest() {
    asking.abort();
    const { signal } = (asking = new AbortController());
    const text = control.value.trim();
    const shown = [key.name, label].filter(Boolean);
    const searched = shown.filter((name) => columnNamed(other, name).type === "text");
    const isKey = key.type !== "text" && TYPES[key.type].shape.test(text);
    const search = searched.flatMap((name, i) => [["searchIn", name], ...(i === 0 ? [["search", text]] : [])]);
    const filters = isKey ? [[`where.${key.name}`, `gte.${text}`]] : search;
    await pause(TYPING_MILLIS, signal);
    const { rows } = await selectRows(
      other,
      [...filters, ...shown.map((name) => ["select", name]), ["limit", CHOICES]],
      signal,
    );
    fill(list, options(rows.map((row) => [plain(row.get(key.name)), shorten(plain(row.get(shown.at(-1))))])));
  }

  control.setAttribute("list", list.id);
  for (const type of ["focus", "input"]) {
    // The field works without suggestions, and a key that is wrong is refused when it is saved.
    control.addEventListener(type, () => suggest().catch(() => fill(list)));
  }
  return list;
}
