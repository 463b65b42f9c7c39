// Which part of a tree is on show. An open node shows a run of its children, and stubs for the rest.

const ALL_CHILDREN_UP_TO = 8;
const RUN_CHILDREN = 4;

export class Outline {
  /** For each node that was opened, the child that its run starts at; null for one that was closed. */
  #starts = new Map();

  open(page, start = 0) {
    this.#starts.set(page, start);
  }

  close(page) {
    this.#starts.set(page, null);
  }

  /** Opens the path with a sibling on each side. In a large tree all else closes, to keep the picture small. */
  follow(tree, path) {
    if (!tree.isSmall) {
      this.#starts.clear();
    }
    path.slice(0, -1).forEach((node, depth) => this.open(node.page, node.children.indexOf(path[depth + 1].page) - 1));
  }

  /**
   * Fetches what is on show. An item is a `node` with `children` from `start` to `end`, or a stub,
   * which stands for `hidden` children of its `parent` and leads to the run at `start`.
   */
  async unfold(tree, page = tree.root, depth = 1) {
    const node = await tree.node(page);
    const total = node.children.length;
    const asked = this.#starts.has(page) ? this.#starts.get(page) : tree.isSmall || depth === 1 ? 0 : null;
    if (node.isLeaf || depth >= tree.totals.height) {
      return { node, children: [] };
    }
    if (asked === null) {
      return { node, children: [{ parent: page, side: "all", hidden: total, start: 0, children: [] }] };
    }
    const run = total <= ALL_CHILDREN_UP_TO ? total : RUN_CHILDREN;
    const start = Math.max(0, Math.min(asked, total - run));
    const end = start + run;
    const shown = await Promise.all(
      node.children.slice(start, end).map((child) => this.unfold(tree, child, depth + 1)),
    );
    const stub = (side, hidden, to) => (hidden > 0 ? [{ parent: page, side, hidden, start: to, children: [] }] : []);
    return {
      node,
      start,
      end,
      children: [...stub("before", start, start - run), ...shown, ...stub("after", total - end, end)],
    };
  }
}
