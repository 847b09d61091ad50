// Which bidder got which items: named tiles for a few, a mosaic for many.

import { h, named } from "../dom.js";
import { lotName } from "../lots.js";
import { card, chips } from "../ui/parts.js";
import { inNaturalOrder, plural } from "../words.js";
import { bidderLabel, COLOURED_BIDDERS } from "./holdings.js";
import { mosaic } from "./mosaic.js";

const MAX_TILES = 48;

export function picture({ counts, result: { unsold } }, { holdings, inspect, signal, words, lots }) {
  if (!counts.items) return null;
  const leftOver = words.leftOver.toLowerCase();
  const title = "Who gets what";
  const held = [...holdings.values()];
  if (counts.items <= MAX_TILES) return card({ title }, tiles(held, unsold, { inspect, words, lots }));
  const others = held.length - COLOURED_BIDDERS;
  return card(
    {
      title,
      text: `One square an item, grouped by winner.${unsold.length ? ` The faint ones at the end are ${leftOver}.` : ""}`,
    },
    h(
      "div.legend",
      held.slice(0, COLOURED_BIDDERS).map(bidderLabel),
      others > 0 && bidderLabel({ ...held.at(-1), bidder: plural(others, "other bidder") }),
    ),
    mosaic(held, unsold, { inspect, signal, leftOver, lots }),
    unsold.length > 0 && [
      h("h3", plural(unsold.length, `${leftOver} item`)),
      h(
        "div",
        chips(
          unsold.toSorted(inNaturalOrder).map((item) => lotName(lots.get(item))),
          { most: 10 },
        ),
      ),
    ],
  );
}

function tiles(held, unsold, { inspect, words, lots }) {
  const name = (item) => named(lotName(lots.get(item)));
  const tile = ({ item, bid }) =>
    h("button.tile", { type: "button", title: `Won by bid ${bid}`, onclick: () => inspect(bid) }, name(item));
  const group = (holding) =>
    h(
      "li.holding",
      { style: { "--hue": holding.hue, "--items": holding.items.length } },
      bidderLabel(holding),
      h("div.tiles", holding.items.map(tile)),
    );
  const left = unsold.map((item) => h("span.tile", name(item)));
  return h(
    "ul.holdings",
    held.map(group),
    left.length > 0 &&
      h(
        "li.holding.unsold",
        { style: { "--items": left.length } },
        h("span.bidder.muted", words.leftOver),
        h("div.tiles", left),
      ),
  );
}
