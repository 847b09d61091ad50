// What did not stand: requests that were turned away, and bids that an amendment withdrew.

import { h, named } from "../dom.js";
import { card } from "../ui/parts.js";
import { notice } from "../ui/states.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { inPageWords } from "../wording.js";
import { exactMoment, sentence } from "../words.js";
import { offerColumns } from "./offers.js";

const causeOf = ({ cause }) => named(sentence(inPageWords(cause)));

/** Only if the bidder's last request is the one that failed. */
export function refusalNotice({ refusals: [last], receipt, terms }) {
  const isLater = (accepted) => accepted && new Date(accepted.received_at) > new Date(last.received_at);
  if (!last || [receipt, terms.receipt].some(isLater)) return null;
  const headline = last.late ? "What you last sent came too late." : "What you last sent was refused.";
  return notice(
    "warn",
    h("p", h("strong", headline), ` It arrived on ${exactMoment(last.received_at)}, and changed nothing.`),
    !last.late && h("p", causeOf(last)),
  );
}

export function refusalsCard({ refusals }) {
  if (!refusals.length) return null;
  const cell = (refusal) => [causeOf(refusal), h("small", exactMoment(refusal.received_at))];
  return card(
    { title: "Not accepted", text: "These changed nothing." },
    pagedTable([{ title: "Newest first", cell }], inMemory(refusals)),
  );
}

export function withdrawnCard(page) {
  const { auction } = page;
  if (!auction.withdrawn_bids.length) return null;
  const why = { title: "Why", cell: (bid) => [causeOf(bid), h("small", exactMoment(bid.withdrawn_at))] };
  const text = `These no longer fitted, and take no part.${auction.status === "open" ? " You can bid again." : ""}`;
  return card(
    { title: "Withdrawn by an amendment", text },
    pagedTable([...offerColumns(page), why], inMemory(auction.withdrawn_bids.toReversed())),
  );
}
