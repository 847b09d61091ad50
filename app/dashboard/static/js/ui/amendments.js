// An auction's amendments, for its auctioneer and for its bidders. Each is sent only what it may see.

import { h, named } from "../dom.js";
import { lotDetails, lotName, stepOf, withAnyUnit } from "../lots.js";
import { moneyIn } from "../money.js";
import { exactMoment, plural } from "../words.js";
import { card, chips } from "./parts.js";
import { inMemory, pagedTable } from "./table.js";

const MAX_CHANGES_SHOWN = 20;

const LOT_FACTS = {
  description: ({ description }) => (description ? `“${description}”` : "none"),
  units: (lot) => withAnyUnit(lot.quantity ?? 1, lot),
  step: stepOf,
  details: (lot) => lotDetails(lot).join(", ") || "none",
  reserve: ({ reserve }, format) => (reserve ? format(reserve) : "none"),
  baseline: ({ baseline }, format) => (baseline ? format(baseline) : "none"),
  tags: ({ tags }) => tags?.join(", ") || "none",
};

export function amendmentsCard({ amendments, currency }) {
  if (!amendments.length) return null;
  const columns = [
    { title: "Newest first", cell: (one) => h("div.amendment", describe(one, moneyIn(currency))) },
  ];
  return card({ title: "Amendments" }, pagedTable(columns, inMemory(amendments.toReversed(), 5)));
}

function describe({ time, note, closes_at, added, changed, before, removed, withdrawn_bids }, format) {
  const changes = changed.slice(0, MAX_CHANGES_SHOWN).map((lot, at) => lotChange(before[at], lot, format));
  const unshown = changed.slice(MAX_CHANGES_SHOWN).map(lotName);
  return [
    h("small", exactMoment(time)),
    note && h("p.note", named(note)),
    closes_at && h("p", `The deadline moved to ${exactMoment(closes_at)}.`),
    added.length > 0 && h("p", "Added: ", chips(added.map(addedLot))),
    changes,
    unshown.length > 0 && h("p", "Also changed: ", chips(unshown)),
    removed.length > 0 && h("p", "Removed: ", chips(removed)),
    withdrawn_bids > 0 && h("p", `That withdrew ${plural(withdrawn_bids, "bid")}.`),
  ];
}

const addedLot = (lot) =>
  lot.unit ? `${lotName(lot)}, ${withAnyUnit(lot.quantity ?? 1, lot)}` : lotName(lot);

function lotChange(before, after, format) {
  const differences = Object.entries(LOT_FACTS)
    .filter(([, fact]) => fact(before, format) !== fact(after, format))
    .map(([name, fact]) => `${name} from ${fact(before, format)} to ${fact(after, format)}`);
  return h("p", chips([lotName(after)]), " ", named(differences.join("; ")));
}
