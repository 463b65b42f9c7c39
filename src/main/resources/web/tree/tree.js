// A table's or an index's tree, whose nodes are fetched when they are first needed.

import { get, getJson, tableUrl, withQuery } from "../core/api.js";
import { columnsNamed } from "../core/catalog.js";
import { items, members } from "../core/json.js";
import { readKey } from "../core/values.js";
import { compareKeys } from "./key-order.js";

const SMALL_TREE_PAGES = 40;
/** What the entries of a search index start with. */
const WORD = { name: "word", type: "text" };

/** It never forgets a node, so a change to the table calls for a new one. */
export class Tree {
  #nodes = new Map();

  /** Without the name of an index, it is the table's own tree. */
  static async open(table, indexName = null) {
    const metadata = await getJson(tableUrl(table.name, "metadata"));
    const index = metadata.indexes.find(({ name }) => name === indexName) ?? null;
    if (indexName && !index) {
      throw new Error(`${table.name} has no index ${indexName} now.`);
    }
    const tree = new Tree(table, index, index ?? metadata);
    await tree.#fetch(tree.root, tree.isSmall ? tree.totals.height : 1);
    return tree;
  }

  constructor(table, index, totals) {
    this.table = table;
    this.index = index?.name ?? null;
    this.totals = totals;
    this.root = totals.rootPage;
    this.isSmall = totals.leafPages + totals.internalPages <= SMALL_TREE_PAGES;
    this.listsWords = Boolean(index?.search);
    this.searchColumns = this.listsWords ? [WORD] : columnsNamed(table, index?.columns ?? table.key);
    this.columns = [...(index ? this.searchColumns : []), ...columnsNamed(table, table.key)];
  }

  /** A node's `children` are page numbers. */
  async node(page) {
    return this.#nodes.get(page) ?? this.#fetch(page, 1);
  }

  keyOf(row) {
    return this.columns.map((column) => row.get(column.name) ?? (column.nullable ? "null" : undefined));
  }

  /**
   * The nodes from the root to the leaf where the key is or would be, and its position there. For a
   * prefix, that is the first key which starts with it.
   */
  async locate(key) {
    const compare = (stored) => compareKeys(this.columns, key, stored);
    let place = await this.#descend((stored) => compare(stored) <= 0);
    const { bound } = place;
    // A separator outlives its key, so the first match may be just past one that matches.
    if (!place.key && key.length < this.columns.length && bound && compare(bound) === 0) {
      place = await this.#descend((stored) => compareKeys(this.columns, bound, stored) < 0);
    }
    return { ...place, found: place.key !== undefined && compare(place.key) === 0 };
  }

  /** A separator is the highest key that the child on its left may hold. */
  async #descend(isAtOrPast) {
    const path = [await this.node(this.root)];
    let bound;
    for (;;) {
      const node = path.at(-1);
      const first = node.keys.findIndex(isAtOrPast);
      const position = first < 0 ? node.keys.length : first;
      if (node.isLeaf) {
        return { path, position, bound, key: node.keys[position] };
      }
      if (path.length >= this.totals.height) {
        throw new Error("The tree has changed since it was drawn. Refresh it.");
      }
      bound = node.keys[position] ?? bound;
      path.push(await this.node(node.children[position]));
    }
  }

  async #fetch(page, depth) {
    const query = { page, depth, ...(this.index && { index: this.index }) };
    return this.#keep((await get(withQuery(tableUrl(this.table.name, "tree"), query))).text);
  }

  #keep(source) {
    const parts = members(source);
    const read = (name) => JSON.parse(parts.get(name) ?? "null");
    const node = {
      page: read("page"),
      isLeaf: read("type") === "leaf",
      fill: read("fill"),
      next: read("next"),
      keys: items(parts.get("keys")).map(readKey),
      children: read("childPages") ?? items(parts.get("children") ?? "[]").map((child) => this.#keep(child).page),
    };
    this.#nodes.set(node.page, node);
    return node;
  }
}
