// Gives each item of an outline its cells, size and place.

import { keyLabel, legible } from "../core/values.js";

export const HEAD = 22;
export const CELL = 26;
export const LINE = 18;
export const FOOT = 12;

const LEVEL = 124;
const GAP = 22;
const PADDING = 9;
const MAX_LABEL = 132;
const LEAF_LINES = 7;
const STUB_HEIGHT = 22;
const CLOSED_DROP = 68;
const NUMBER = /^-?[\d.]{1,20}$/;

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `12px ${getComputedStyle(document.documentElement).getPropertyValue("--mono")}`;
const measure = (text) => ruler.measureText(text).width;

/** Returns every item, parents first. `mark` is the page and position of a key that must stay in sight. */
export function layOut(top, mark) {
  arrange(top, mark);
  return place(top, 0, 0);
}

/** Packs subtrees as closely as their outlines allow, and returns this one's left and right edge on each level. */
function arrange(item, mark) {
  Object.assign(item, !item.node ? stubShape(item) : item.node.isLeaf ? leafShape(item.node, mark) : branchShape(item));
  const below = [];
  for (const child of item.children) {
    const edges = arrange(child, mark);
    child.offset = Math.max(
      0,
      ...edges.slice(0, below.length).map(({ left }, level) => below[level].right + GAP - left),
    );
    edges.forEach(({ left, right }, level) => {
      below[level] = { left: below[level]?.left ?? left + child.offset, right: right + child.offset };
    });
  }
  const middle = (item.children.at(-1)?.offset ?? 0) / 2;
  item.children.forEach((child) => (child.offset -= middle));
  const own = { left: -item.width / 2, right: item.width / 2 };
  // The stub of a closed node hangs between the levels, so a neighbour's children can pass under it.
  return item.children[0]?.side === "all"
    ? [own]
    : [own, ...below.map(({ left, right }) => ({ left: left - middle, right: right - middle }))];
}

function place(item, centre, y) {
  Object.assign(item, { x: centre - item.width / 2, y });
  const drop = (child) => (child.side === "all" ? CLOSED_DROP : child.node ? LEVEL : LEVEL + HEAD);
  return [item, ...item.children.flatMap((child) => place(child, centre + child.offset, y + drop(child)))];
}

function stubShape({ side, hidden }) {
  const more = `${hidden.toLocaleString("en")} more`;
  const text = { before: `‹ ${more}`, after: `${more} ›`, all: `+${hidden}` }[side];
  return { text, width: measure(text) + 2 * PADDING, height: STUB_HEIGHT };
}

/** A long leaf shows its two ends, and the marked key. */
function leafShape(node, mark) {
  const total = node.keys.length;
  const marked = mark?.page === node.page ? mark.position : -1;
  const inMiddle = marked > 2 && marked < total - 3;
  const ends = inMiddle ? [0, 1, marked, total - 2, total - 1] : [0, 1, 2, total - 3, total - 2, total - 1];
  const positions = total <= LEAF_LINES ? [...node.keys.keys()] : ends;
  const cells = positions.flatMap((position, i) => {
    const skipped = position - (positions[i - 1] ?? -1) - 1;
    const cell = { ...keyCell(node.keys[position]), isMarked: position === marked };
    return skipped > 0 ? [gapCell(`${skipped} more`), cell] : [cell];
  });
  if (total === 0) {
    cells.push(gapCell("no keys"));
  }
  const width = Math.max(headWidth(node), ...cells.map((cell) => cell.width));
  return { cells, width, height: HEAD + cells.length * LINE + FOOT + 4 };
}

/** An open node shows the separators between the children on show, and a closed one its first. */
function branchShape({ node, start, end }) {
  const cells =
    start === undefined
      ? closedCells(node.keys)
      : [
          ...(start > 0 ? [gapCell("…")] : []),
          ...node.keys.slice(start, end - 1).map(keyCell),
          ...(end < node.children.length ? [gapCell("…")] : []),
        ];
  const natural = cells.reduce((sum, cell) => sum + cell.width, 0);
  const width = Math.max(headWidth(node), natural);
  let x = 0;
  for (const cell of cells) {
    Object.assign(cell, { x, width: (cell.width * width) / natural });
    x += cell.width;
  }
  return { cells, width, height: HEAD + CELL + FOOT };
}

const closedCells = (keys) => (keys.length <= 2 ? keys.map(keyCell) : [keyCell(keys[0]), gapCell("…")]);

const headWidth = (node) => measure(`p${node.page} 100%`) + 2 * PADDING;

const gapCell = (text) => ({ text, isGap: true, width: measure(text) + 2 * PADDING });

/** A long key loses its middle, as neighbours tend to differ at their ends. A 64-bit number stays whole. */
function keyCell(key) {
  let text = legible(keyLabel(key));
  const characters = [...text];
  for (let kept = 9; kept > 0 && !NUMBER.test(text) && measure(text) > MAX_LABEL; kept--) {
    text = `${characters.slice(0, kept).join("")}…${characters.slice(-kept).join("")}`;
  }
  return { text, width: measure(text) + 2 * PADDING };
}
