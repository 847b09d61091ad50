// What is certain about a bid in a purchase, or under quantities, terms or rules. Touches no element.
// There, swapping a bid for its rivals may break a rule or leave a lot short, so no swap is priced.

import { compare, sum, times } from "../money.js";
import { unitsOf } from "../terms.js";
import { BidIndex } from "./bid-index.js";

export class GeneralAnalysis extends BidIndex {
  constructor(auction, result) {
    const listed = (bid, units = unitsOf(bid.items)) => ({ ...bid, items: [...units.keys()], units });
    super(
      auction.bids.map((bid) => listed(bid)),
      result,
    );
    this.auction = auction;
    this.result = result;
    this.items = new Map(auction.items.map((item) => (item.id === undefined ? [item, {}] : [item.id, item])));
  }

  explain(bid) {
    const rivals = this.result.winners
      .map((won) => ({ won, bid: this.byId.get(won.bid) }))
      .filter((rival) => rival.bid !== bid)
      .map((rival) => ({
        ...rival,
        shared: rival.bid.items.filter((item) => bid.units.has(item)),
        xor: this.exclude(bid, rival.bid),
      }))
      .filter(({ shared, xor }) => shared.length || xor);
    const [reserve, scarce] = [this.reserveOf(bid), this.scarceItem(bid)];
    return {
      reason: this.reasonFor(bid, reserve, scarce, rivals),
      won: this.winning.get(bid.id),
      reserve,
      scarce,
      rivals,
      terms: this.auction.bidders?.find(({ id }) => id === bid.bidder),
    };
  }

  exclude(bid, other) {
    const inGroup = (group) => other.xor_groups?.includes(group);
    return (
      bid.bidder === other.bidder && (this.auction.language === "xor" || !!bid.xor_groups?.some(inGroup))
    );
  }

  /** The reserves of its units; null when buying an item that has none. */
  reserveOf(bid) {
    const reserves = bid.items.map((item) => this.items.get(item).reserve);
    if (this.result.direction === "buy" && reserves.includes(undefined)) return null;
    return sum(bid.items.map((item, index) => times(reserves[index] ?? "0", bid.units.get(item))));
  }

  /** An item of which the bid needs more units than may be awarded. */
  scarceItem({ items, units, min_quantity = 1 }) {
    const isShort = (item) => units.get(item) * min_quantity > (this.items.get(item).quantity ?? 1);
    return this.auction.cover === "at_least" ? undefined : items.find(isShort);
  }

  reasonFor(bid, reserve, scarce, rivals) {
    if (this.winning.has(bid.id)) return "won";
    if (bid.price === "0") return "zero";
    const worse = this.result.direction === "buy" ? 1 : -1;
    if (reserve !== null && compare(bid.price, reserve) === worse) return "reserve";
    if (scarce !== undefined) return "oversized";
    return rivals.some((rival) => rival.xor) ? "xor" : "passed";
  }
}
