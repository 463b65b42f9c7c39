// Which columns are on show, and which have a facet.

import { isOrdered } from "../core/types.js";
import { html, redraw } from "../ui/dom.js";
import { listing } from "../ui/parts.js";
import { setFacets, setParameter } from "./view.js";

export class ColumnMenu {
  #list = html("div", { id: "column-menu", class: "menu", popover: true, "aria-label": "Columns and facets" });

  element = [
    html(
      "button",
      { id: "choose-columns", popovertarget: "column-menu" },
      "Columns",
      html("span", { class: "roomy" }, " and facets"),
    ),
    this.#list,
  ];

  show(view, facets) {
    const hidden = view.query.getAll("hide");
    const box = (label, checked, disabled, change) =>
      html("input", { type: "checkbox", "aria-label": label, checked, disabled, onchange: change });
    const line = (column) => {
      const { name } = column;
      const isShown = !hidden.includes(name);
      return [
        name,
        name,
        box(`Show ${name}`, isShown, isShown && view.columns.length === 1, () =>
          setParameter("hide", ...toggled(hidden, name)),
        ),
        isOrdered(column) &&
          box(`Facet by ${name}`, facets.includes(name), false, () => setFacets(toggled(facets, name))),
      ];
    };
    redraw(this.#list, listing(["Column", "Show", "Facet"], view.table.columns.map(line)));
  }
}

const toggled = (names, name) => (names.includes(name) ? names.filter((each) => each !== name) : [...names, name]);
