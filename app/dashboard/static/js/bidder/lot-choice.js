// Picking any combination of lots.

import { fill, h, named } from "../dom.js";
import { inUnits, isDivisible, lotDetails, lotName } from "../lots.js";
import { unitsOf } from "../terms.js";
import { field, linesOf } from "../ui/fields.js";
import { searchBox } from "../ui/parts.js";
import { count, dotted } from "../words.js";

const SEARCH_FROM = 24;
const MAX_SHOWN = 200;

/** The element has `chosen()`, which gives ids, and `clear()`. It says `input` when the choice changes. */
export function lotChoice(page) {
  const { items, items_declared } = page.auction;
  const [picked, list] = [new Set(), h("div.lot-choice")];
  const unlisted = h("textarea", { rows: 2 });
  let words = "";

  const toggle = (lot) => {
    const oninput = ({ target }) => (target.checked ? picked.add(lot.id) : picked.delete(lot.id));
    const facts = factsOf(lot, page);
    return h(
      "label.toggle",
      h("input", { type: "checkbox", checked: picked.has(lot.id), oninput }),
      h("strong", named(lot.id)),
      facts && h("small", named(facts)),
      page.feedback.slot("small.leads", () => leadsOn(lot, page) && "You lead"),
    );
  };
  const matches = (lot) =>
    [lotName(lot), ...lotDetails(lot)].some((text) => text.toLowerCase().includes(words));
  const draw = () => {
    const found = items.filter(matches);
    fill(
      list,
      found.slice(0, MAX_SHOWN).map(toggle),
      found.length > MAX_SHOWN &&
        h("p.muted.small", `Filter to find the other ${count(found.length - MAX_SHOWN)}.`),
      words && !found.length && h("p.muted.small", "Nothing matches."),
    );
  };
  const filter = searchBox("Filter lots", (typed) => {
    words = typed;
    draw();
  });
  // Filtering is no change of the choice, and Enter there must not send the form.
  filter.addEventListener("input", (event) => event.stopPropagation());
  filter.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  draw();
  const element = h(
    "div.flow",
    items.length > SEARCH_FROM && filter,
    items.length > 0 && h("fieldset", h("legend.unseen", "Lots"), list),
    !items_declared && field(items.length ? "Other lots" : "Lots", unlisted, "One a line."),
  );
  return Object.assign(element, {
    chosen: () => [
      ...new Set([...items.map(({ id }) => id).filter((id) => picked.has(id)), ...linesOf(unlisted)]),
    ],
    clear() {
      picked.clear();
      unlisted.value = "";
      draw();
    },
  });
}

const factsOf = (lot, { format }) =>
  dotted(
    lot.description,
    (isDivisible(lot) || lot.unit) && inUnits(lot.quantity, lot),
    ...lotDetails(lot),
    (lot.reserve ?? "0") !== "0" && `reserve ${format(lot.reserve)}`,
  );

const leadsOn = (lot, { bids, feedback }) =>
  bids.some((bid) => feedback.of(bid)?.winning && unitsOf(bid.items).has(lot.id));
