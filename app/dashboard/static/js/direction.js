// What differs between a sale and a purchase.

export const DIRECTIONS = {
  sell: {
    label: "Sale",
    hint: "The highest total wins.",
    total: "Revenue",
    bound: "Upper bound",
    savings: "Gain on the baseline",
    item: "Item",
    bidder: "Bidder",
    awarded: "sold",
    leftOver: "Unsold",
    more: "more",
    beat: "exceed",
    pay: "Winners pay",
    pays: "Pays",
    margin: "Saves",
    mustPay: "Must pay together",
    blocked: "Had the winners paid any less, each of these groups would have offered the seller more.",
    safe: "Nobody pays more than it offered.",
    payments: {
      pay_as_bid: "Each winner pays what it offered.",
      vcg: "Each winner pays what its presence costs the others.",
      core: "VCG, raised until no group of bidders offered more.",
      uniform: "All winners of an item pay the lowest rate that wins any of it.",
    },
  },
  buy: {
    label: "Purchase",
    hint: "The lowest total wins.",
    total: "Cost",
    bound: "Lower bound",
    savings: "Savings",
    item: "Lot",
    bidder: "Supplier",
    awarded: "awarded",
    leftOver: "Unawarded",
    more: "less",
    beat: "come to less than",
    pay: "Winners are paid",
    pays: "Is paid",
    margin: "Premium",
    mustPay: "Paid together, at most",
    blocked: "Had the winners been paid any more, each of these groups would have cost the buyer less.",
    safe: "Nobody is paid less than it asked.",
    payments: {
      pay_as_bid: "Each winner is paid what it asked, less any discount and with any charges.",
      vcg: "Each winner is paid what it asked, plus what its absence would add to the total.",
      core: "VCG, lowered until no group of suppliers asked less.",
      uniform: "All winners of a lot are paid the highest rate that wins any of it.",
    },
  },
};

/** Of a job or an auction: "Purchase: the lowest total wins". */
export function aim({ direction }) {
  const { label, hint } = DIRECTIONS[direction];
  return `${label}: ${hint.slice(0, -1).toLowerCase()}`;
}

/** Of a result, a summary or a point of progress. Null while there is none. */
export const boundOf = ({ upper_bound, lower_bound }) => upper_bound ?? lower_bound ?? null;

/** What the winners bid in all, of a result or a summary. Null without an allocation. */
export const bidTotal = ({ revenue, cost }) => revenue ?? cost ?? null;

/** Of a result. It may be a sign, such as $, or nothing. */
export const currencyOf = ({ currency, reading }) => currency ?? reading?.currency;
