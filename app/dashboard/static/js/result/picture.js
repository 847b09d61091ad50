// Which bidder got which items: named tiles for a few, a mosaic for many.

import { h, named } from "../dom.js";
import { card, chips } from "../ui/parts.js";
import { count, plural } from "../words.js";
import { bidderLabel } from "./holdings.js";
import { mosaic } from "./mosaic.js";

const MAX_TILES = 48;
const MAX_LEGEND = 10;
const inNaturalOrder = new Intl.Collator(undefined, { numeric: true }).compare;

export function picture({ counts, result: { unsold } }, { holdings, inspect, signal }) {
  if (!counts.items) return null;
  const title = "Who gets what";
  const held = [...holdings.values()];
  if (counts.items <= MAX_TILES) return card({ title }, tiles(held, unsold, inspect));
  const others = held.length - MAX_LEGEND;
  return card(
    { title, text: "One square an item, with each bidder's side by side. Hollow squares are unsold." },
    h("div.legend", held.slice(0, MAX_LEGEND).map(bidderLabel), others > 0 && h("span.muted", `and ${count(others)} more, in the same colours`)),
    mosaic(held, unsold, { inspect, signal }),
    unsold.length > 0 && [h("h3", plural(unsold.length, "unsold item")), h("div", chips(unsold.toSorted(inNaturalOrder), { most: 12 }))],
  );
}

function tiles(held, unsold, inspect) {
  const tile = ({ item, bid }) => h("button.tile", { type: "button", title: `Won by bid ${bid}`, onclick: () => inspect(bid) }, named(item));
  const group = (holding) =>
    h("li.holding", { style: { "--hue": holding.hue, "--items": holding.items.length } }, bidderLabel(holding), h("div.tiles", holding.items.map(tile)));
  const left = unsold.map((item) => h("span.tile", named(item)));
  return h(
    "ul.holdings",
    held.map(group),
    left.length > 0 && h("li.holding.unsold", { style: { "--items": left.length } }, h("span.bidder.muted", "Unsold"), h("div.tiles", left)),
  );
}
