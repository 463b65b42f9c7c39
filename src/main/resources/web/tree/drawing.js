// Draws laid-out items as SVG.

import { count, percent } from "../core/values.js";
import { fill, svg } from "../ui/dom.js";
import { CELL, FOOT, HEAD, LINE } from "./layout.js";

const INSET = 8;
const MOVE = { duration: 350, easing: "ease-in-out" };

export class Drawing {
  #scene;
  #handlers;
  #places = new Map();

  /** The handlers are select(page), open(page, start) and close(page). */
  constructor(scene, handlers) {
    this.#scene = scene;
    this.#handlers = handlers;
  }

  clear() {
    this.#places.clear();
    fill(this.#scene);
  }

  /** `path` is a set of pages, and `labels` maps a page to the kind of its change and a word for it. */
  draw(items, { path, labels }) {
    const focused = this.#scene.contains(document.activeElement) && document.activeElement.dataset;
    const nodes = items.filter((item) => item.node);
    fill(
      this.#scene,
      svg(
        "g",
        { class: "edges" },
        nodes.map((item) => edges(item, path)),
        leafLinks(nodes),
      ),
      items.map((item) => (item.node ? this.#node(item, path, labels.get(item.node.page)) : this.#stub(item))),
    );
    this.#glide(nodes);
    if (focused) {
      const same = this.#scene.querySelector(`[data-control="${focused.control}"]`);
      (same ?? this.element(focused.owner))?.focus({ preventScroll: true });
    }
  }

  element(page) {
    return this.#scene.querySelector(`[data-page="${page}"]`);
  }

  select(page) {
    this.#scene.querySelector(".selected")?.classList.remove("selected");
    this.element(page)?.classList.add("selected");
  }

  /** Nodes slide from where they were, so that the eye can follow a split or a merge. */
  #glide(nodes) {
    const before = this.#places;
    this.#places = new Map(nodes.map((item) => [item.node.page, `translate(${item.x}px, ${item.y}px)`]));
    const moved = [...this.#places].filter(([page, place]) => before.get(page) !== place);
    if (before.size === 0 || moved.length === 0 || matchMedia("(prefers-reduced-motion: reduce)").matches) {
      return;
    }
    this.#scene.firstChild.animate({ opacity: [0, 0, 1] }, MOVE);
    for (const [page, place] of moved) {
      this.element(page).parentNode.animate(
        before.has(page) ? { transform: [before.get(page), place] } : { opacity: [0, 1] },
        MOVE,
      );
    }
  }

  #node(item, path, change) {
    const { node, width, height } = item;
    const kind = node.isLeaf ? "leaf" : "internal";
    const summary = `Page ${node.page}, ${kind}, ${count(node.keys.length, "key")}, ${percent(node.fill)} full`;
    const gauge = { x: INSET, y: height - FOOT + 3, height: 4, rx: 2 };
    const box = svg(
      "g",
      {
        ...button(`node-${node.page}`, node.page, summary, () => this.#handlers.select(node.page)),
        class: ["node", kind, path.has(node.page) && "on-path", change?.kind].filter(Boolean).join(" "),
        "data-page": node.page,
      },
      svg("title", {}, summary),
      svg("rect", { class: "box", width, height, rx: 7 }),
      svg("text", { class: "number", x: INSET, y: 15 }, `p${node.page}`),
      svg("text", { class: "share-full", x: width - INSET, y: 15 }, percent(node.fill)),
      item.cells.map(node.isLeaf ? (cell, i) => leafLine(cell, i, width) : separator),
      svg("rect", { ...gauge, class: "track", width: width - 2 * INSET }),
      svg("rect", { ...gauge, class: "gauge", width: (width - 2 * INSET) * Math.min(node.fill, 1) }),
      change && flag(change.word, width),
    );
    return svg(
      "g",
      { transform: `translate(${item.x} ${item.y})` },
      box,
      item.start !== undefined && this.#closer(item),
    );
  }

  #closer({ node: { page }, width }) {
    const control = button(`close-${page}`, page, `Hide the children of page ${page}`, () =>
      this.#handlers.close(page),
    );
    return svg(
      "g",
      { ...control, class: "closer", transform: `translate(${width} 0)` },
      svg("circle", { r: 7 }),
      svg("path", { d: "M-3 0h6" }),
    );
  }

  #stub({ parent, side, hidden, start, text, x, y, width, height }) {
    const which = { before: "earlier ", after: "later ", all: "" }[side];
    const label = `Show ${which}children of page ${parent} (${hidden} hidden)`;
    return svg(
      "g",
      {
        ...button(`${side}-${parent}`, parent, label, () => this.#handlers.open(parent, start)),
        class: `stub ${side}`,
        transform: `translate(${x} ${y})`,
      },
      svg("rect", { width, height, rx: height / 2 }),
      svg("text", { x: width / 2, y: 15 }, text),
    );
  }
}

function button(control, owner, label, onclick) {
  const onkeydown = (event) => {
    if (event.key === "Enter" || event.key === " ") {
      event.preventDefault();
      onclick();
    }
  };
  return {
    role: "button",
    tabindex: 0,
    "aria-label": label,
    "data-control": control,
    "data-owner": owner,
    onclick,
    onkeydown,
  };
}

const cellText = (cell, x, y) =>
  svg("text", { class: cell.isGap ? "gap" : cell.isMarked ? "key marked" : "key", x, y }, cell.text);

function leafLine(cell, line, width) {
  const y = HEAD + line * LINE + 2;
  return [
    cell.isMarked && svg("rect", { class: "mark", x: 4, y, width: width - 8, height: LINE, rx: 4 }),
    cellText(cell, width / 2, y + 13),
  ];
}

function separator(cell, position) {
  return [
    position > 0 && svg("path", { class: "rule", d: `M${cell.x} ${HEAD + 3}v${CELL - 6}` }),
    cellText(cell, cell.x + cell.width / 2, HEAD + 17),
  ];
}

function flag(word, nodeWidth) {
  const width = word.length * 6.5 + 14;
  return svg(
    "g",
    { class: "flag", transform: `translate(${nodeWidth / 2} -13)` },
    svg("rect", { x: -width / 2, width, height: 16, rx: 8 }),
    svg("text", { y: 11.5 }, word),
  );
}

/** A child's edge leaves from between the two separators that bound it. */
function edges(parent, path) {
  const top = parent.y + parent.height;
  return parent.children.map((child, i) => {
    const between = Math.min(Math.max(parent.cells[i]?.x ?? parent.width, INSET), parent.width - INSET);
    const from = parent.x + (child.side === "all" ? parent.width / 2 : between);
    const to = child.x + child.width / 2;
    const bend = child.node || child.side === "all" ? (top + child.y) / 2 : (top + child.y - HEAD) / 2;
    const kind = !child.node ? "edge folded" : path.has(child.node.page) ? "edge on-path" : "edge";
    return svg("path", { class: kind, d: `M${from} ${top}C${from} ${bend} ${to} ${bend} ${to} ${child.y}` });
  });
}

/** The chain runs both ways. Where the next leaf is not on show, there is no link to draw. */
function leafLinks(nodes) {
  const byPage = new Map(nodes.map((item) => [item.node.page, item]));
  return nodes
    .filter((item) => byPage.has(item.node.next))
    .map((item) => {
      const [from, to, y] = [item.x + item.width + 3, byPage.get(item.node.next).x - 3, item.y + HEAD + 11];
      return svg("path", { class: "leaf-link", d: `M${from + 4} ${y - 3}l-4 3 4 3m-4-3H${to}m-4-3 4 3-4 3` });
    });
}
