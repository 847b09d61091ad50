// The bids of a solved auction, to look up and search.

export class BidIndex {
  /** Each bid's `items` is a list. */
  constructor(bids, result) {
    this.bids = bids;
    this.byId = new Map(bids.map((bid) => [bid.id, bid]));
    this.winning = new Map(result.winners.map((winner) => [winner.bid, winner]));
  }

  /** Bids whose id, bidder or item contains `words`, exact ids first. Without words: losing bids first. */
  search(words, most) {
    const has = (name) => name.toLowerCase().includes(words);
    const found = words
      ? this.bids.filter((bid) => has(bid.id) || has(bid.bidder) || bid.items.some(has))
      : this.bids;
    const is = (name) => name.toLowerCase() === words;
    const rank = (bid) =>
      words
        ? is(bid.id)
          ? 0
          : is(bid.bidder) || bid.items.some(is)
            ? 1
            : 2
        : Number(this.winning.has(bid.id));
    const ranks = [[], [], []];
    for (const bid of found) ranks[rank(bid)].push(bid);
    return { total: found.length, bids: ranks.flatMap((bids) => bids.slice(0, most)).slice(0, most) };
  }
}
