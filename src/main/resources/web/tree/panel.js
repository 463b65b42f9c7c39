// The picture of the tree, the page beside it, and the story of the last look-up or change beneath it.

import { asItIsNow } from "../core/catalog.js";
import { seesWholeFile } from "../core/rights.js";
import { count, keyLabel, percent, readKey, shorten } from "../core/values.js";
import { fill, html, reporting } from "../ui/dom.js";
import { Drawing } from "./drawing.js";
import { layOut } from "./layout.js";
import { Outline } from "./outline.js";
import { drawPage, readPage } from "./page-view.js";
import { compare, survey } from "./reshape.js";
import { Tree } from "./tree.js";
import { Viewport, ZOOM_STEP } from "./viewport.js";

const NO_EMPHASIS = { path: new Set(), labels: new Map(), mark: null };

export class TreePanel {
  tree = null;
  #outline = new Outline();
  #emphasis = NO_EMPHASIS;
  #selected = null;
  #draws = 0;
  #part;
  #viewport;
  #drawing;

  /** `part` finds an element of the page by its id. */
  constructor(part) {
    this.#part = part;
    this.#viewport = new Viewport(part("tree"), part("scene"));
    this.#drawing = new Drawing(part("scene"), {
      select: (page) => this.#attempt(() => this.#select(page)),
      open: (page, start) => this.#refold(page, () => this.#outline.open(page, start)),
      close: (page) => this.#refold(page, () => this.#outline.close(page)),
    });
    part("zoom-in").onclick = () => this.#viewport.zoom(ZOOM_STEP);
    part("zoom-out").onclick = () => this.#viewport.zoom(1 / ZOOM_STEP);
    part("zoom-fit").onclick = () => this.#viewport.fit();
    part("page").onkeydown = (event) => event.key === "Escape" && this.#leavePage();
  }

  /** Starts afresh, opened down to the first leaf. */
  async show(tree) {
    this.tree = tree;
    this.#outline = new Outline();
    this.#emphasis = NO_EMPHASIS;
    this.#drawing.clear();
    this.#closePage();
    this.#showTotals();
    fill(this.#part("tree-problem"));
    fill(this.#part("story"), html("p", { class: "muted" }, hint()));
    const { path } = await tree.locate([]);
    if (tree === this.tree) {
      this.#outline.follow(tree, path);
      await this.#draw(path.at(-1).page);
    }
  }

  /** The same tree as it is now, for others may have written to it, or have had it built anew with other types. */
  async reopen() {
    const { table, index, root } = this.tree;
    const tree = await Tree.open(table, index);
    return tree.root === root ? tree : Tree.open(await asItIsNow(table), index);
  }

  async lookUp(key) {
    const tree = await this.reopen();
    const place = await tree.locate(key);
    const pages = place.path.map((node) => `p${node.page}`).join(" → ");
    const verdict = place.found ? `Found ${label(place.key)} in` : `${label(key)} is absent. It would be in`;
    const text = `${verdict} leaf page ${place.path.at(-1).page}, after reading ${count(place.path.length, "page")}: ${pages}.`;
    await this.#tell(tree, place, [{ kind: "path", text, labels: [] }]);
  }

  /**
   * Runs a write of the row, which may resolve to the row as it was stored. Resolves to a function that
   * shows what it did, so that a failure to draw is never taken for a failure to write.
   */
  async watch(verb, row, write) {
    const old = await this.reopen();
    // A key that cannot be compared is for the server to refuse, in its own words.
    const before = await survey(old, old.keyOf(row)).catch(() => null);
    const key = old.keyOf((await write()) ?? row);
    return () => this.#attempt(() => this.#explain(verb, key, old, before));
  }

  async #explain(verb, key, old, foreseen) {
    const tree = await Tree.open(old.table, old.index);
    const before = await surveyAfterwards(old, key, foreseen);
    const place = await tree.locate(key);
    const leaf = place.path.at(-1).page;
    const { text, added } = {
      insert: { text: `Inserted ${label(key)} into leaf page ${leaf}.`, added: 1 },
      update: { text: `Updated ${label(key)} in leaf page ${leaf}.`, added: 0 },
      delete: { text: `Deleted ${label(key)} from leaf page ${before?.[0].node.page ?? leaf}.`, added: -1 },
    }[verb];
    const alone = tree.totals.rows === old.totals.rows + added;
    // An update may move an index's entry, which touches two paths.
    const comparable = alone && before !== null && (verb !== "update" || tree.index === null);
    const events = comparable ? compare(before, await survey(tree, key)) : [];
    const remark = !alone
      ? " Other writes came at the same time, so what this one did to the pages cannot be told."
      : comparable && events.length === 0
        ? " No page split, borrowed or merged."
        : "";
    await this.#tell(tree, place, [{ kind: verb, text: text + remark, labels: [] }, ...events]);
  }

  async #tell(tree, { path, position, found }, events) {
    if (tree.index !== this.tree.index) {
      return;
    }
    const leaf = path.at(-1).page;
    this.tree = tree;
    this.#outline.follow(tree, path);
    this.#emphasis = {
      path: new Set(path.map((node) => node.page)),
      labels: new Map(events.flatMap(({ kind, labels }) => labels.map(([page, word]) => [page, { kind, word }]))),
      mark: found ? { page: leaf, position } : null,
    };
    this.#showTotals();
    await this.#draw(leaf);
    if (this.#selected !== null) {
      await this.#decode(this.#selected);
    }
    fill(
      this.#part("story"),
      events.map(({ kind, text }) =>
        html("p", { class: kind }, html("span", { class: "tag" }, kind), html("span", {}, text)),
      ),
    );
  }

  #showTotals() {
    const { index, totals } = this.tree;
    const facts = [
      [index ? "entries" : "rows", totals.rows],
      ["height", totals.height],
      ["pages", totals.pages],
      ["leaf fill", percent(totals.fill)],
    ];
    fill(
      this.#part("totals"),
      facts.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value.toLocaleString("en")))),
    );
  }

  /** The subject is the page to keep in sight if they do not all fit. */
  async #draw(subject) {
    const draw = ++this.#draws;
    const top = await this.#outline.unfold(this.tree);
    if (draw === this.#draws) {
      const items = layOut(top, this.#emphasis.mark);
      this.#viewport.show({ items, subject: items.find((item) => item.node?.page === subject) ?? top });
      this.#drawing.draw(items, this.#emphasis);
      this.#drawing.select(this.#selected);
    }
  }

  #refold(page, change) {
    change();
    this.#attempt(() => this.#draw(page));
  }

  /** A link in a decoded page may lead to a node that is not on show, which its first key finds. */
  async #select(number) {
    if (!seesWholeFile()) {
      throw new Error("Only the server's own tokens may decode pages.");
    }
    const { tree } = this;
    const { table, index, cells } = await this.#decode(number);
    this.#part("page").focus({ preventScroll: true });
    if (!this.#drawing.element(number) && table === tree.table.name && index === tree.index && cells.length > 0) {
      this.#outline.follow(tree, (await tree.locate(readKey(cells[0].get("key")))).path);
      await this.#draw(number);
    }
    this.#viewport.keepInSight(number);
  }

  async #decode(number) {
    this.#selected = number;
    const page = await readPage(number);
    if (this.#selected === number) {
      const select = (other) => this.#attempt(() => this.#select(other));
      drawPage(this.#part("page"), page, { select, close: () => this.#leavePage() });
      this.#part("page").hidden = false;
      this.#drawing.select(number);
    }
    return page;
  }

  #leavePage() {
    (this.#drawing.element(this.#selected) ?? this.#part("tree")).focus({ preventScroll: true });
    this.#closePage();
  }

  #closePage() {
    this.#selected = null;
    this.#drawing.select(null);
    this.#part("page").hidden = true;
  }

  #attempt(work) {
    return reporting(this.#part("tree-problem"), work);
  }
}

/**
 * The server may have filled in a part of the key, and so have put it in another leaf than was foreseen. Only a small
 * tree is still known there as it was.
 */
async function surveyAfterwards(old, key, foreseen) {
  const { path } = await old.locate(key).catch(() => ({ path: [] }));
  return old.isSmall ? survey(old, key) : foreseen?.[0].node === path.at(-1) ? (foreseen ?? null) : null;
}

const hint = () =>
  `Look a key up or change it, to see its path. ${seesWholeFile() ? "Click a page to decode it. " : ""}Drag to pan; Ctrl and the wheel zoom.`;

const label = (key) => shorten(keyLabel(key));
