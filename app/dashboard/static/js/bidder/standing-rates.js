// Finding, among a bidder's standing bids, the rate that each lot's row can show and replace.
// The service stores a rate with price breaks as one bid for each price: its tiers.

import { givenValue } from "../criteria.js";
import { stepOf } from "../lots.js";
import { onOneScale } from "../money.js";
import { ratedLot, unitsOf } from "../terms.js";
import { isTier } from "../ui/bid-cells.js";

/** Whether a bid can be sent again under its id. One that the auctioneer entered cannot, nor one that is sealed. */
export function isReplaceable(bid, { bidder }) {
  const prefix = `${bidder.replaceAll("%", "%25").replaceAll(":", "%3A")}:`;
  return bid.price !== null && bid.id.startsWith(prefix);
}

/** By lot: the `tiers` of its rate, if any, the `kind` of their breaks, and how many `others` bid on it. */
export function standingRates({ auction, bids }) {
  const [onLot, inGroup] = [new Map(auction.items.map(({ id }) => [id, []])), new Map()];
  for (const bid of bids) {
    for (const id of unitsOf(bid.items).keys()) onLot.get(id)?.push(bid);
    for (const group of bid.xor_groups) inGroup.set(group, (inGroup.get(group) ?? 0) + 1);
  }
  const rateOf = (lot) => {
    const rates = onLot.get(lot.id).filter((bid) => ratedLot(bid) === lot.id && isReplaceable(bid, auction));
    const tiers = rates.filter(isTier).sort((a, b) => (a.min_quantity ?? 1) - (b.min_quantity ?? 1));
    const kind = tiers.length === inGroup.get(lot.id) && kindOfBreaks(tiers, lot);
    if (kind) return { tiers, kind };
    return { tiers: rates.filter((bid) => !bid.xor_groups.length).slice(0, 1), kind: "breaks" };
  };
  return new Map(
    auction.items.map((lot) => {
      const rate = rateOf(lot);
      return [lot.id, { ...rate, others: onLot.get(lot.id).length - rate.tiers.length }];
    }),
  );
}

/** "breaks" or "bands". Nothing for tiers that are neither, since sending them as such would change the offer. */
function kindOfBreaks(tiers, lot) {
  const links = tiers.slice(1).map((tier, at) => linkBetween(tiers[at], tier, lot));
  return ["breaks", "bands"].find((kind) => links.every((link) => link === kind));
}

function linkBetween(lower, upper, lot) {
  if (JSON.stringify(lower.values) !== JSON.stringify(upper.values)) return null;
  const exact = onOneScale({
    one: 1,
    step: stepOf(lot),
    lowerStart: lower.min_quantity ?? 1,
    lowerEnd: lower.max_quantity ?? 1,
    upperStart: upper.min_quantity ?? 1,
    upperEnd: upper.max_quantity ?? 1,
    lowerPrice: lower.price,
    upperPrice: upper.price,
    lowerCharge: lower.fixed_charge ?? 0,
    upperCharge: upper.fixed_charge ?? 0,
  });
  const follows = exact.lowerEnd + exact.step === exact.upperStart;
  const extraCharge = exact.upperCharge - exact.lowerCharge;
  if (extraCharge === 0n) {
    // On a bid sheet, each price may hold up to the whole lot.
    const overlaps = exact.lowerEnd === exact.upperEnd && exact.lowerStart < exact.upperStart;
    return follows || overlaps ? "breaks" : null;
  }
  const makesUpDifference =
    extraCharge * exact.one === (exact.lowerPrice - exact.upperPrice) * exact.lowerEnd;
  return follows && makesUpDifference ? "bands" : null;
}

/** A rate as the text of its fields. A limit that is the usual one stays empty. */
export function typedForm({ tiers, kind }, lot, criteria) {
  const [first, last] = [tiers[0], tiers.at(-1)];
  const unless = (number, usual) => (first && String(number) !== String(usual) ? String(number) : "");
  const start = (at) => (kind === "bands" ? tiers[at].max_quantity : tiers[at + 1].min_quantity) ?? 1;
  return {
    price: first?.price ?? "",
    min_quantity: unless(first?.min_quantity ?? 1, stepOf(lot)),
    max_quantity: unless(last?.max_quantity ?? 1, lot.quantity),
    fixed_charge: unless(first?.fixed_charge ?? 0, 0),
    kind,
    breaks: tiers.slice(1).map(({ price }, at) => ({ start: String(start(at)), price })),
    values: criteria.map(({ name }) => givenValue(first, name) ?? ""),
  };
}
