// What a reading gave: its size, its warnings, the cells that do not add up, and the bids.

import { DIRECTIONS } from "../direction.js";
import { h, named } from "../dom.js";
import { money, moneyLike, signOf } from "../money.js";
import { chips, figures } from "../ui/parts.js";
import { notice, warnings } from "../ui/states.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { inPageWords } from "../wording.js";
import { count, plural } from "../words.js";
import { placeIn } from "./places.js";

const SUMS_SHOWN = 5;

export const isArithmetic = ({ code }) => code === "arithmetic";

/** `reveal(message)` brings the cell that a message names into view. */
export function summary({ counts, direction, warnings: notices, plans = [] }, reveal) {
  const words = DIRECTIONS[direction];
  return [
    figures([
      ["Bids", count(counts.bids)],
      [`${words.item}s`, count(counts.items)],
      [`${words.bidder}s`, count(counts.bidders)],
      ["Who wins", direction === "buy" ? "Lowest total" : "Highest total"],
    ]),
    warnings(notices.filter((warning) => !isArithmetic(warning))),
    wrongSums(notices.filter(isArithmetic), plans, reveal),
  ];
}

function wrongSums(notices, plans, reveal) {
  if (!notices.length) return null;
  const showButton = (message) =>
    h("button.link", { type: "button", onclick: () => reveal(message) }, "Show the cell");
  const lines = notices.map(({ message }) =>
    h("p", inPageWords(message), " ", placeIn(plans, message) && showButton(message)),
  );
  const rest = lines.splice(SUMS_SHOWN);
  return notice(
    "warn",
    h("strong", "Cells that do not add up"),
    lines,
    rest.length > 0 && h("details", h("summary", plural(rest.length, "more cell")), rest),
  );
}

export function bidsAsRead({ bids = [], counts, direction, reading }) {
  if (!bids.length) return null;
  const words = DIRECTIONS[direction];
  const amount = moneyLike(bids.map(({ price }) => price));
  const columns = [
    { title: words.bidder, cell: (bid) => named(bid.bidder) },
    { title: `${words.item}s`, cell: bundle },
    {
      title: reading?.currency ? `Price (${reading.currency})` : "Price",
      style: ".number",
      cell: (bid) => [amount(bid.price), priceTerms(bid).map((term) => h("small", term))],
    },
  ];
  return h(
    "section.flow",
    { "aria-label": "The bids as read" },
    h("h3", "The bids as read"),
    pagedTable(columns, inMemory(bids)),
    bids.length < counts.bids &&
      h("p.small.muted", `These are the first ${count(bids.length)} of the ${count(counts.bids)} bids.`),
  );
}

function bundle({ items, item_count }) {
  const names = Object.entries(items).map(([item, units]) =>
    Number(units) === 1 ? item : `${quantity(units)} × ${item}`,
  );
  return [chips(names, { most: 4 }), names.length < item_count && h("small", `${count(item_count)} in all`)];
}

const quantity = (amount) => money(amount).replace(/(\.\d)0$/, "$1");

function priceTerms({ min_quantity: least, max_quantity: most, fixed_charge }) {
  const terms = [];
  if (Number(least) !== 1 || Number(most) !== 1) {
    const from = Number(least) > 1 ? `${quantity(least)} to` : "up to";
    terms.push(`each, for ${least === most ? "exactly" : from} ${quantity(most)}`);
  }
  if (signOf(fixed_charge)) terms.push(`plus ${money(fixed_charge)} once`);
  return terms;
}
