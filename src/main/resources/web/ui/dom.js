// Elements are only ever built here, from nodes and text, so no value can become markup.

import { legible } from "../core/values.js";
import { keepingFocus } from "./focus.js";

/** Each element's handlers by type of event, kept apart from it so that a redraw can replace them. */
const handlers = new WeakMap();

export const byId = (id) => document.getElementById(id);

export const html = (tag, attributes, ...children) => build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Replaces the children. Arrays are flattened, and false, null and undefined are left out. */
export function fill(element, ...children) {
  const isEdited = element instanceof HTMLTextAreaElement;
  const shown = (child) => (typeof child === "string" && !isEdited ? legible(child) : child);
  element.replaceChildren(...children.flat(Infinity).filter(isPresent).map(shown));
  return element;
}

/**
 * Like `fill`, but where an element with the same tag and `id` or `data-key` is there already, it stays and is made to
 * look and act like the new one. So a live update takes neither the focus nor a click away.
 */
export function redraw(element, ...children) {
  keepingFocus(element, () => merge(element, fill(document.createDocumentFragment(), children)));
  return element;
}

/** Runs the work, and shows in the element why it failed, unless it was called off. */
export async function reporting(element, work) {
  fill(element);
  try {
    return await work();
  } catch (error) {
    if (error.name !== "AbortError") {
      fill(element, error.message);
    }
    return undefined;
  }
}

/** Reports at the top of the page. */
export const attempt = (work) => reporting(byId("problem"), work);

const isPresent = (value) => value !== false && value !== null && value !== undefined;

const dispatch = (event) => handlers.get(event.currentTarget)[event.type]?.(event);

function listen(element, byType) {
  handlers.set(element, byType);
  Object.keys(byType).forEach((type) => element.addEventListener(type, dispatch));
}

function build(element, attributes, children) {
  const byType = {};
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      byType[name.replace(/^on/, "")] = value;
    } else if (isPresent(value)) {
      element.setAttribute(name, value === true ? "" : value);
    }
  }
  listen(element, byType);
  return fill(element, children);
}

function merge(parent, model) {
  const old = new Map(identified(parent));
  const nodes = identified(model).map(([id, node]) => (old.has(id) ? imitate(old.get(id), node) : node));
  const kept = new Set(nodes);
  old.forEach((node) => kept.has(node) || node.remove());
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next) {
      next = node.nextSibling;
    } else {
      parent.insertBefore(node, next);
    }
  }
}

/** Children that are alike are told apart by their order. */
function identified(parent) {
  const seen = new Map();
  return [...parent.childNodes].map((node) => {
    const kind = `${node.nodeName} ${node.id || node.dataset?.key}`;
    seen.set(kind, (seen.get(kind) ?? 0) + 1);
    return [`${seen.get(kind)} ${kind}`, node];
  });
}

function imitate(node, model) {
  if (node instanceof Text) {
    return node.data === model.data ? node : model;
  }
  const { value, checked } = model;
  const hasNewValue = node instanceof HTMLSelectElement || node.getAttribute("value") !== model.getAttribute("value");
  node.getAttributeNames().forEach((name) => model.hasAttribute(name) || node.removeAttribute(name));
  for (const attribute of model.attributes) {
    if (node.getAttribute(attribute.name) !== attribute.value) {
      node.setAttribute(attribute.name, attribute.value);
    }
  }
  listen(node, handlers.get(model));
  merge(node, model);
  if (node.matches("input, select")) {
    Object.assign(node, checked === undefined ? {} : { checked }, hasNewValue ? { value } : {});
  }
  return node;
}
