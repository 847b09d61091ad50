// Why a bid won or lost in a sale of single units, worked out exactly from the auction and its result. Touches no element.

import { compare, subtract, sum } from "../money.js";
import { BidIndex } from "./bid-index.js";

export class Analysis extends BidIndex {
  constructor(auction, result) {
    super(auction.bids, result);
    this.isXor = auction.language === "xor";
    this.prices = new Map(Object.entries(result.certificate.prices));
    this.reserves = new Map(
      auction.items.map((item) => (item.id === undefined ? [item, "0"] : [item.id, item.reserve])),
    );
    this.xorPrefix = "xor:";
    while ([...this.reserves.keys()].some((item) => item.startsWith(this.xorPrefix))) this.xorPrefix += ":";
    this.holders = new Map();
    for (const id of this.winning.keys()) {
      const bid = this.byId.get(id);
      for (const element of [...bid.items, ...this.xorElements(bid)]) this.holders.set(element, bid);
    }
  }

  /** The certificate's names for the XOR rules that bind a bid. */
  xorElements({ bidder, xor_groups = [] }) {
    const rules = this.isXor ? [[bidder]] : xor_groups.map((group) => [bidder, group]);
    return rules.map((rule) => this.xorPrefix + JSON.stringify(rule));
  }

  reserveOf(items) {
    return sum(items.map((item) => this.reserves.get(item)));
  }

  explain(bid) {
    const xorElements = this.xorElements(bid);
    const rivals = this.rivalsOf(bid, xorElements);
    const reserve = this.reserveOf(bid.items);
    const itemPrices = bid.items.map((item) => [item, this.prices.get(item)]);
    const xorPrice = sum(xorElements.map((element) => this.prices.get(element) ?? "0"));
    const surplus = (each) => subtract(each.price, this.reserveOf(each.items));
    return {
      reason: this.reasonFor(bid, reserve, rivals),
      rivals,
      reserve,
      displaced: sum(rivals.map((rival) => rival.bid.price)),
      swapGain: subtract(surplus(bid), sum(rivals.map((rival) => surplus(rival.bid)))),
      itemPrices,
      xorPrice,
      cost: sum([xorPrice, ...itemPrices.map(([, price]) => price)]),
    };
  }

  /** The winning bids that it cannot stand beside, each with the `shared` items, and whether an XOR rule binds. */
  rivalsOf(bid, xorElements) {
    const rivals = new Map();
    for (const element of [...bid.items, ...xorElements]) {
      const holder = this.holders.get(element);
      if (!holder || holder === bid) continue;
      if (!rivals.has(holder)) rivals.set(holder, { bid: holder, shared: new Set(), xor: false });
      if (this.reserves.has(element)) rivals.get(holder).shared.add(element);
      else rivals.get(holder).xor = true;
    }
    return [...rivals.values()];
  }

  reasonFor(bid, reserve, rivals) {
    if (this.winning.has(bid.id)) return "won";
    if (bid.price === "0") return "zero";
    if (compare(bid.price, reserve) < 0) return "reserve";
    if (!rivals.length) return "overlooked";
    if (rivals.every((rival) => !rival.shared.size)) return "xor";
    const [{ bid: rival, shared }] = rivals;
    const sameBundle =
      rivals.length === 1 && shared.size === bid.items.length && shared.size === rival.items.length;
    if (sameBundle && rival.price === bid.price && this.bids.indexOf(rival) < this.bids.indexOf(bid))
      return "tie";
    return sameBundle && compare(rival.price, bid.price) > 0 ? "outbid" : "collision";
  }
}
