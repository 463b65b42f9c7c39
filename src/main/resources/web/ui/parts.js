// Small pieces that many pages are made of. Only `html` decides what they hold, so they are as safe as it is.

import { shorten, toText } from "../core/values.js";
import { attempt, html } from "./dom.js";

/** What the action throws is shown at the top of the page. */
export const button = (label, action, attributes = {}) =>
  html("button", { type: "button", onclick: (event) => attempt(() => action(event)), ...attributes }, label);

/** A button that looks like a link. The subject says what it acts on, to those who cannot see its line. */
export const linkButton = (label, subject, action) =>
  button(label, action, { class: "link", "aria-label": `${label} ${subject}` });

export const input = (attributes) => html("input", { autocomplete: "off", spellcheck: "false", ...attributes });

/** A choice is a value, or a value and its label. */
export const options = (choices, chosen) =>
  choices
    .map((choice) => (Array.isArray(choice) ? choice : [choice, choice]))
    .map(([value, label]) => html("option", { value, selected: value === chosen }, label));

export const select = (attributes, choices, chosen) => html("select", attributes, options(choices, chosen));

export const field = (label, control, hint) =>
  html("label", { class: "field" }, html("span", {}, label, hint && html("small", {}, hint)), control);

export const checkbox = (label, attributes) =>
  html("label", { class: "check" }, html("input", { type: "checkbox", ...attributes }), label);

export const muted = (...children) => html("span", { class: "muted" }, children);

export const badge = (text, kind = "") => html("span", { class: `badge ${kind}` }, text);

export const warning = (...children) => html("p", { class: "warning" }, children);

export const problemLine = (id) => html("p", { id, class: "problem", role: "alert" });

/** What stands in for a page's content. */
export const notice = (title, words, ...more) =>
  html("div", { class: "notice" }, html("h2", {}, title), html("p", { class: "muted" }, words), more);

/** From pairs of a name and its content. */
export const facts = (pairs) =>
  html(
    "dl",
    { class: "facts" },
    pairs.map(([name, content]) => [html("dt", {}, name), html("dd", {}, content)]),
  );

/** A titled part of a page, with its controls beside the title. */
export const card = (id, title, controls, ...content) =>
  html(
    "section",
    { id, class: "card", "aria-label": title },
    html("div", { class: "bar" }, html("h2", {}, title), html("span", { class: "group end" }, controls)),
    content,
  );

/** Each line is its key and then its cells. A heading of null is that of the line's buttons. */
export function listing(headings, lines, whenEmpty) {
  if (lines.length === 0) {
    return html("p", { class: "muted padded" }, whenEmpty);
  }
  const heading = (text) => html("th", { scope: "col", "aria-label": text === null && "Actions" }, text);
  const cell = (content, i) => html("td", { class: headings[i] === null && "actions" }, content);
  const line = ([key, ...cells]) => html("tr", { "data-key": key }, cells.map(cell));
  const head = html("thead", {}, html("tr", {}, headings.map(heading)));
  return html(
    "div",
    { class: "scroll" },
    html("table", { class: "listing" }, head, html("tbody", {}, lines.map(line))),
  );
}

/** Null and empty text are set apart from any text that reads the same. */
export function valueElement(column, source = "null", most = undefined) {
  if (source === "null" || (source === '""' && column.type === "text")) {
    return html("span", { class: "absent" }, source === "null" ? "null" : "empty");
  }
  return shorten(toText(column, source), most);
}

/** A list of lines that the user adds to and takes from. `make` returns a line's `content`, and its `read()`. */
export function repeated(noun, initial, make) {
  const lines = new Map();
  const list = html("div", { class: "fields" });
  const adder = button(`Add ${noun}`, () => add().querySelector("input, select").focus(), { class: "link add" });
  function add(value) {
    const { content, read } = make(value);
    const remove = () => {
      lines.delete(line);
      line.remove();
      adder.focus();
    };
    const remover = button("×", remove, { class: "quiet", "aria-label": `Remove ${noun}` });
    const line = html("div", { class: "line" }, content, remover);
    lines.set(line, read);
    return list.appendChild(line);
  }
  initial.forEach(add);
  return {
    element: html("div", { class: "repeated" }, list, adder),
    read: () => [...lines.values()].map((read) => read()),
  };
}

/** The state is Live, Paused, Reconnecting, Stopped or Not live. */
export const liveButton = (state, title, action) =>
  button(state, action, { class: "quiet live", "data-state": state, title });
