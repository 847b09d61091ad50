// The award lot by lot: who wins each, what that saves, and which offer came next.

import { fill, h, named } from "../dom.js";
import { inUnits, lotLabel, lotName, perUnit, withAnyUnit } from "../lots.js";
import { chargeInWords, hasCharge } from "../terms.js";
import { card } from "../ui/parts.js";
import { searchableCard } from "../ui/searchable.js";
import { failure, loading } from "../ui/states.js";
import { count, dotted, plural } from "../words.js";
import { bidderLabel } from "./holdings.js";
import { hasText, lotAwards } from "./job-lots.js";

const PARTS_NAMED = 12;

/** Fills in once `awards` have come. A plain sale of single items has its picture instead. */
export function awardsCard(job, awards, view) {
  const { words, breakdown, signal } = view;
  const title = `Award by ${words.item.toLowerCase()}`;
  const isExpected = breakdown.items.length > 0 || job.direction === "buy";
  const slot = h("div.contents");
  const show = async (coming) => {
    fill(slot, isExpected && card({ title }, loading()));
    try {
      const lots = await coming;
      const isTelling = isExpected || lots.some((lot) => hasText(lot) || lot.baseline !== null);
      fill(slot, isTelling && lots.length > 0 && awardTable(title, lots, view));
    } catch (error) {
      const retry = () => show(lotAwards(job, signal));
      fill(slot, isExpected && card({ title }, failure(error, retry)));
    }
  };
  show(awards);
  return slot;
}

function awardTable(title, lots, view) {
  const { words, format } = view;
  const noun = words.item.toLowerCase();
  const isPurchase = view.result.direction === "buy";
  const hasBaselines = lots.some(({ baseline }) => baseline !== null);
  const rate = (price, lot) => [format(price), h("small", named(perUnit(lot)))];
  const columns = [
    { title: words.item, cell: (lot) => [lotLabel(lot), h("small", named(inUnits(lot.quantity, lot)))] },
    { title: "Won by", style: ".split", cell: (lot) => [parts(lot, view), onAPhone(lot, view)] },
    hasBaselines && {
      title: "Baseline",
      style: ".number.wide",
      cell: (lot) => (lot.baseline === null ? "–" : rate(lot.baseline, lot)),
    },
    hasBaselines && { title: words.savings, style: ".number.wide", cell: (lot) => savings(lot, format) },
    lots.some(({ next_best }) => next_best) && {
      title: "Next best offer",
      style: ".wide",
      cell: (lot) =>
        lot.next_best ? [named(lot.next_best.bidder), h("small", offer(lot.next_best, lot, format))] : "–",
    },
  ];
  const split = lots.filter((lot) => new Set(lot.parts.map(({ bidder }) => bidder)).size > 1).length;
  const text = [
    split
      ? `${count(split)} of ${plural(lots.length, noun)} ${split === 1 ? "is" : "are"} split among several winners.`
      : `No ${noun} is split among several winners.`,
    hasBaselines &&
      isPurchase &&
      "Savings count discounts and the charges of bids, but not a supplier's own fixed charge.",
    columns.at(-1) &&
      `The next best offer is the best on that ${noun} alone, from a bidder who wins none of it.`,
  ];
  return searchableCard(
    { title, text: text.filter(Boolean).join(" "), label: `Filter ${noun}s` },
    columns,
    lots,
    (lot) => [lotName(lot), ...lot.parts.map(({ bidder }) => bidder)],
  );
}

/** Of a winning part, or of the next best offer. */
function offer(bid, lot, format) {
  const price = bid.unit_price === null ? "in a package" : `at ${format(bid.unit_price)} ${perUnit(lot)}`;
  return named(hasCharge(bid) ? `${price}, ${chargeInWords(bid, format)}` : price);
}

function parts(lot, { holdings, words, format }) {
  const { parts: all, left } = lot;
  const segment = ({ bidder, units }) =>
    h("i", { style: { "--hue": holdings.get(bidder).hue, "flex-grow": share(units) } });
  // Shares that add up to less than 1 would not fill the bar.
  const share = (units) => (100 * Number(units)) / Number(lot.quantity);
  const label = (part) =>
    h(
      "span",
      bidderLabel(holdings.get(part.bidder)),
      " ",
      h("b", named(withAnyUnit(part.units, lot))),
      " ",
      h("span.muted", offer(part, lot, format)),
    );
  return [
    h("div.split-bar", all.map(segment), left !== 0 && h("i.left", { style: { "flex-grow": share(left) } })),
    h(
      "div.legend",
      all.slice(0, PARTS_NAMED).map(label),
      all.length > PARTS_NAMED && h("span.muted", `${count(all.length - PARTS_NAMED)} more`),
      left !== 0 && h("span.muted", `${words.leftOver}: `, h("b", named(withAnyUnit(left, lot)))),
    ),
  ];
}

const savers = (lot) => lot.parts.slice(0, PARTS_NAMED).filter((part) => part.savings !== null);

function savings(lot, format) {
  if (!savers(lot).length) return "–";
  return savers(lot).map((part) =>
    h("div", lot.parts.length > 1 && h("span.muted", named(part.bidder), " "), format(part.savings)),
  );
}

/** What the columns say for which a phone has no room. */
function onAPhone(lot, { words, format }) {
  const { baseline, next_best: next } = lot;
  const saved = savers(lot).map((part) => format(part.savings));
  return [
    baseline !== null &&
      h(
        "small.narrow",
        dotted(`Baseline ${format(baseline)}`, saved.length > 0 && `${words.savings} ${saved.join(" and ")}`),
      ),
    next && h("small.narrow", "Next best: ", named(next.bidder), " ", offer(next, lot, format)),
  ];
}
