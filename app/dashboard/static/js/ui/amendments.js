// An auction's amendments, for its auctioneer and for its bidders. Each is sent only what it may see.

import { h, named } from "../dom.js";
import { money } from "../money.js";
import { count, exactMoment, plural } from "../words.js";
import { card, chips } from "./parts.js";
import { inMemory, pagedTable } from "./table.js";

const MAX_CHANGES_SHOWN = 20;

const LOT_FACTS = {
  units: ({ quantity = 1 }) => count(quantity),
  reserve: ({ reserve }) => (reserve ? money(reserve) : "none"),
  baseline: ({ baseline }) => (baseline ? money(baseline) : "none"),
  tags: ({ tags }) => tags?.join(", ") || "none",
};

export function amendmentsCard({ amendments }) {
  if (!amendments.length) return null;
  const columns = [{ title: "Newest first", cell: (one) => h("div.amendment", describe(one)) }];
  return card({ title: "Amendments" }, pagedTable(columns, inMemory(amendments.toReversed(), 5)));
}

function describe({ time, note, closes_at, added, changed, before, removed, withdrawn_bids }) {
  const changes = changed.slice(0, MAX_CHANGES_SHOWN).map((lot, at) => lotChange(before[at], lot));
  const unshown = changed.slice(MAX_CHANGES_SHOWN).map(({ id }) => id);
  return [
    h("small", exactMoment(time)),
    note && h("p.note", named(note)),
    closes_at && h("p", `The deadline moved to ${exactMoment(closes_at)}.`),
    added.length > 0 && h("p", "Added: ", chips(added.map(({ id }) => id))),
    changes,
    unshown.length > 0 && h("p", "Also changed: ", chips(unshown)),
    removed.length > 0 && h("p", "Removed: ", chips(removed)),
    withdrawn_bids > 0 && h("p", `That withdrew ${plural(withdrawn_bids, "bid")}.`),
  ];
}

function lotChange(before, after) {
  const differences = Object.entries(LOT_FACTS)
    .filter(([, fact]) => fact(before) !== fact(after))
    .map(([name, fact]) => `${name} from ${fact(before)} to ${fact(after)}`);
  return h("p", chips([after.id]), " ", named(differences.join("; ")));
}
