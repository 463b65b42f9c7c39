// Works out what a write did to a tree, from the nodes around its key's path before and after.

import { count, keyLabel, shorten } from "../core/values.js";

/**
 * For each level, leaves first: `near`, the node on the path and its two neighbours, which are all that
 * one write can change; and `slots`, the wider run of pages that the level above lists.
 */
export async function survey(tree, key) {
  const { path } = await tree.locate(key);
  const levels = [];
  let slots = [{ page: tree.root }];
  for (const node of path) {
    const at = slots.findIndex((slot) => slot.page === node.page);
    const nearSlots = slots.slice(Math.max(at - 1, 0), at + 2);
    const near = await Promise.all(nearSlots.map((slot) => tree.node(slot.page)));
    levels.unshift({ node, near, slots });
    slots = near.flatMap((parent, i) =>
      parent.children.map((page, position) => ({ page, bound: parent.keys[position] ?? nearSlots[i].bound })),
    );
  }
  return levels;
}

/** The events, leaves first. Each has a kind, a sentence, and a label for each page that took part. */
export function compare(before, after) {
  const events = [];
  // The root keeps its page whatever happens, so only the levels below it can be matched by page.
  for (let level = 0; level < Math.min(before.length, after.length) - 1; level++) {
    const [old, now] = [before[level], after[level]];
    events.push(split(old, now) ?? merge(old, now) ?? borrow(old, now));
  }
  if (after.length > before.length) {
    events.push(rootSplit(after.at(-1).node));
  } else if (after.length < before.length) {
    events.push(rootMerge(before.at(-1).node));
  }
  return events.filter(Boolean);
}

const name = (node, page = node.page) => `${node.isLeaf ? "Leaf" : "Internal"} page ${page}`;
const label = (key) => shorten(keyLabel(key));
const event = (kind, text, ...labels) => ({ kind, text, labels });

/** A page that only one of the two surveys has, and the slot on its left. */
function unmatched(level, other) {
  const page = level.near.find((node) => !other.slots.some((slot) => slot.page === node.page))?.page;
  return { page, left: level.slots[level.slots.findIndex((slot) => slot.page === page) - 1] };
}

function split(old, now) {
  const { page, left } = unmatched(now, old);
  if (!left) {
    return null;
  }
  const text = `${name(old.node, left.page)} split: new page ${page} took the keys above ${label(left.bound)}, and that separator went up to the parent.`;
  return event("split", text, [left.page, "split"], [page, "new"]);
}

function merge(old, now) {
  const { page, left } = unmatched(old, now);
  if (!left) {
    return null;
  }
  const text = `${name(old.node, page)} merged into page ${left.page} and was freed; the parent lost the separator ${label(left.bound)}.`;
  return event("merge", text, [left.page, "merged"]);
}

function borrow(old, now) {
  const { page } = old.node;
  for (const sibling of old.near.filter((node) => node.page !== page)) {
    const lost = sibling.keys.length - (now.near.find((node) => node.page === sibling.page) ?? sibling).keys.length;
    const moved = old.node.isLeaf ? count(Math.abs(lost), "key") : count(Math.abs(lost), "child", "children");
    if (lost > 0) {
      const text = `${name(old.node)} borrowed ${moved} from page ${sibling.page}, and the separator between them changed.`;
      return event("borrow", text, [page, "borrowed"], [sibling.page, "lent"]);
    }
    if (lost < 0) {
      const text = `${name(old.node)} was full, and passed ${moved} to page ${sibling.page} instead of splitting.`;
      return event("share", text, [page, "gave"], [sibling.page, "took"]);
    }
  }
  return null;
}

function rootSplit({ page, children }) {
  const text = `The root, page ${page}, split into new pages ${children.join(" and ")}: the tree is one level taller.`;
  return event("split", text, [page, "split"], ...children.map((child) => [child, "new"]));
}

function rootMerge({ page, children }) {
  const text = `Pages ${children.join(" and ")} merged into the root, page ${page}, and were freed: the tree is one level shorter.`;
  return event("merge", text, [page, "merged"]);
}
