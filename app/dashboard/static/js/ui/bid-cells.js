// A standing bid in the cells of a table, for the auctioneer and for its bidder.

import { valuesInWords } from "../criteria.js";
import { h, named } from "../dom.js";
import { moneyLike } from "../money.js";
import { bidLots, chargeInWords, extent, priceBasis, ratedLot } from "../terms.js";
import { dotted, sentence } from "../words.js";
import { chips } from "./parts.js";

/** The service puts the price breaks of a rate into a group that is named after their lot. */
export const isTier = (bid) => bid.xor_groups?.length === 1 && bid.xor_groups[0] === ratedLot(bid);

export function lotsCell(bid, lots) {
  const facts = dotted(sentence(extent(bid, lots)), ...valuesInWords(bid));
  const groups = bid.xor_groups ?? [];
  const either = isTier(bid) ? "One of several prices" : ["Either-or group: ", named(groups.join(", "))];
  return [
    chips(bidLots(bid, lots)),
    facts && h("small", named(facts)),
    groups.length > 0 && h("small", either),
  ];
}

/** `bids` are those of the whole column. */
export function priceCell(bid, bids, { lots, currency }) {
  const format = moneyLike(
    bids.map(({ price }) => price),
    currency,
  );
  const charge = chargeInWords(bid, format);
  return [format(bid.price), h("small", named(priceBasis(bid, lots))), charge && h("small", charge)];
}
