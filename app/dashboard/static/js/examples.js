// Auctions to try. Each is a file, and takes the same way as one that is dropped.

const HARBOUR = {
  name: "Harbour berths",
  items: [
    { id: "north quay", reserve: "20000" },
    { id: "south quay", reserve: "20000" },
    { id: "deep berth", reserve: "45000" },
    "cold store",
    "crane 1",
    "crane 2",
    { id: "slipway", reserve: "9000" },
  ],
  bids: [
    ["acme-1", "Acme Freight", ["deep berth", "crane 1", "crane 2"], "98000", ["one terminal"]],
    ["acme-2", "Acme Freight", ["north quay", "crane 1"], "52500", ["one terminal"]],
    ["borealis-1", "Borealis Fish", ["south quay", "cold store"], "47250.50"],
    ["borealis-2", "Borealis Fish", ["cold store"], "12000"],
    ["cove-1", "Cove Ferries", ["north quay", "south quay"], "71000"],
    ["cove-2", "Cove Ferries", ["north quay"], "27500"],
    ["dune-1", "Dune Bulk", ["deep berth", "crane 2"], "84000"],
    ["dune-2", "Dune Bulk", ["slipway"], "7500"],
  ].map(([id, bidder, items, price, xor_groups]) => ({ id, bidder, items, price, xor_groups })),
};

const LICENCES = `Regional radio licences;;;
Bid id;Bidder;Lots;Offer
N1;Northwave;Highlands, Lakes;820.000,00 €
N2;Northwave;Highlands;350.000,00 €
S1;Southsound;Coast, Downs;640.000,00 €
S2;Southsound;Coast;310.000,00 €
C1;City FM;Capital;910.000,00 €
A1;Allcast;Highlands, Lakes, Coast, Downs, Capital;2.010.000,00 €
A2;Allcast;Capital, Downs;1.000.000,00 €
`;

const CARRIERS = ["Alder", "Birch", "Cedar", "Elm", "Hazel", "Larch", "Maple", "Oak", "Rowan", "Yew"].map(
  (tree) => `${tree} Rail`,
);

/** Bundles of nearby slots, priced near their worth: easy to do well on, and hard to prove. */
function freight() {
  let state = 2027;
  const below = (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
  const worth = Array.from({ length: 300 }, () => 800 + below(1600));
  const bids = Array.from({ length: 3000 }, (_, position) => {
    const start = below(worth.length);
    const slots = [
      ...new Set(Array.from({ length: 2 + below(5) }, () => (start + below(12)) % worth.length)),
    ];
    const together = slots.reduce((total, slot) => total + worth[slot], 0);
    return {
      id: `F${position + 1}`,
      bidder: CARRIERS[below(CARRIERS.length)],
      items: slots.sort((a, b) => a - b).map((slot) => `slot ${slot + 1}`),
      price: String(Math.round((together * (7000 + below(6000))) / 1000)),
    };
  });
  return { name: "Rail freight slots", bids };
}

// Each lane with its loads a year, last year's rate, and the rates of HAULIERS; 0 is no bid.
const LANES = [
  ["Leeds-York", 120, 980, [900, 1010, 945, 0]],
  ["York-Hull", 40, 700, [655, 690, 0, 640]],
  ["Hull-Lincoln", 75, 820, [770, 0, 805, 790]],
  ["Leeds-Derby", 200, 1150, [1040, 1095, 1120, 0]],
  ["Derby-Luton", 90, 1300, [1210, 1185, 0, 1260]],
  ["Luton-Dover", 60, 1480, [0, 1390, 1420, 1365]],
];
const HAULIERS = ["Northline", "Quickhaul", "Pennine Cargo", "Eastway"];

const TENDER = {
  name: "Freight tender",
  direction: "buy",
  items: LANES.map(([id, quantity, baseline]) => ({ id, quantity, baseline })),
  bidders: [{ id: "Northline", discounts: [{ min_spend: 250000, percent: 2 }] }],
  bids: LANES.flatMap(([lane, loads, , rates]) =>
    rates.map((price, index) => ({
      id: `${HAULIERS[index][0]} ${lane}`,
      bidder: HAULIERS[index],
      items: [lane],
      price,
      min_quantity: 10,
      max_quantity: Math.min(loads, 150),
    })),
  ).filter(({ price }) => price),
  rules: [
    { name: "three carriers at most", limit: "winners", max: 3 },
    { name: "no one over 50%", limit: "units", per: "bidder", max: "50%" },
    { name: "two carriers on Leeds-Derby", limit: "winners", items: ["Leeds-Derby"], min: 2 },
  ],
  options: { rule_costs: true },
};

export const EXAMPLES = [
  {
    title: "Harbour berths",
    text: "Eight bids with reserve prices and either-or offers. Small enough to check by hand.",
    file: () => new File([JSON.stringify(HARBOUR)], "Harbour berths.json"),
  },
  {
    title: "Radio licences",
    text: "A spreadsheet with euros and decimal commas, where core payments differ from VCG.",
    file: () => new File([LICENCES], "Radio licences.csv"),
    payments: "core",
  },
  {
    title: "Freight tender",
    text: "A purchase of loads on six lanes, with a discount and three rules. The lowest total wins.",
    file: () => new File([JSON.stringify(TENDER)], "Freight tender.json"),
  },
  {
    title: "Rail freight slots",
    text: "3,000 random bids on 300 slots. Watch the best revenue and its bound close in.",
    file: () => new File([JSON.stringify(freight())], "Rail freight slots.json"),
  },
];
