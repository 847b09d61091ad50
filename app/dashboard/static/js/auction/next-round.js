// Opening the next round of an auction, with a job as the provisional award.

import { postingOnce } from "../api.js";
import { h, named } from "../dom.js";
import { openDialog } from "../ui/dialog.js";
import { checkbox } from "../ui/fields.js";
import { deadlineField } from "./fields.js";
import { invitedBidders } from "./invitations.js";

export const mayHaveNextRound = ({ bidding, status, closing, award_job_id }) =>
  bidding === "rounds" && status === "closed" && !closing && !award_job_id;

/** `cautions` are notices about the job. */
export async function openNextRound(auction, job, cautions) {
  const [path, round, postOnce] = [`auctions/${auction.id}`, auction.round + 1, postingOnce()];
  const deadline = deadlineField("Closes at", "Optional.");
  const shortlist = shortlistField(await invitedBidders(path), auction, job);
  const body = [
    h(
      "p.muted",
      "This result becomes the provisional award. ",
      auction.feedback.length ? "Bidders are told how their own bids stand against it. " : "",
      "All bids carry forward and bind. Bidders see the new round on their page, but are sent no message.",
    ),
    cautions,
    deadline.element,
    shortlist.element,
  ];
  const action = () =>
    postOnce(`${path}/rounds`, {
      json: { job_id: job.id, closes_at: deadline.value(), bidders: shortlist.value() },
    });
  if (await openDialog({ title: `Open round ${round}?`, body, verb: `Open round ${round}`, action }))
    location.hash = `#/auctions/${auction.id}`;
}

/** It starts from the last round's shortlist. `value()` is undefined if everyone may bid. */
function shortlistField(names, { shortlist }, job) {
  const winners = new Set(job.result.winners.map(({ bidder }) => bidder));
  const boxes = names.map((name) =>
    checkbox([named(name), winners.has(name) && h("span.muted.small", "winning")], {
      checked: shortlist?.includes(name) ?? true,
    }),
  );
  const value = () => {
    const ticked = names.filter((_, at) => boxes[at].control.checked);
    if (ticked.length === names.length) return undefined;
    if (!ticked.length) throw new Error("Tick at least one bidder.");
    return ticked;
  };
  const element = h(
    "fieldset.field",
    h("legend", "Who may bid in it"),
    h("div.ticks", boxes),
    h(
      "small",
      "A bidder that you leave out cannot bid in it and gets no feedback, but its bids stay and can still win.",
    ),
  );
  return { element: names.length > 0 && element, value };
}
