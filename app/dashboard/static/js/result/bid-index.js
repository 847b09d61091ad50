// The bids of a solved auction, to look up and search.

import { Lots } from "../lots.js";
import { unitsOf } from "../terms.js";

export class BidIndex {
  constructor(auction, result) {
    this.bids = auction.bids.map((bid) => ({ ...bid, itemNames: [...unitsOf(bid.items).keys()] }));
    this.lots = new Lots(auction.items);
    this.byId = new Map(this.bids.map((bid) => [bid.id, bid]));
    this.winning = new Set(result.winners.map((winner) => winner.bid));
    this.bidders = new Map((auction.bidders ?? []).map((bidder) => [bidder.id, bidder]));
  }

  /** Bids whose id, bidder or item contains `words`, exact ids first. Without words: losing bids first. */
  search(words, most) {
    const has = (name) => name.toLowerCase().includes(words);
    const is = (name) => name.toLowerCase() === words;
    const isDescribed = (item) => has(item) || has(this.lots.get(item).description ?? "");
    const rank = (bid) => {
      if (!words) return this.winning.has(bid.id) ? 1 : 0;
      if (is(bid.id)) return 0;
      return is(bid.bidder) || bid.itemNames.some(is) ? 1 : 2;
    };
    const found = this.bids.filter(
      (bid) => has(bid.id) || has(bid.bidder) || bid.itemNames.some(isDescribed),
    );
    const ranks = [[], [], []];
    for (const bid of found) ranks[rank(bid)].push(bid);
    return { total: found.length, bids: ranks.flatMap((bids) => bids.slice(0, most)).slice(0, most) };
  }
}
