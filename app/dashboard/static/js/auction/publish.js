// Taking a job as its auction's award: for good, or as the provisional one of the next round.

import { get, post } from "../api.js";
import { fill, h, named } from "../dom.js";
import { button } from "../ui/buttons.js";
import { openDialog } from "../ui/dialog.js";
import { icon } from "../ui/icons.js";
import { badge, notice } from "../ui/states.js";
import { jobName } from "../words.js";
import { mayHaveNextRound, openNextRound } from "./next-round.js";

const differsFromAuction = ({
  other_rules,
  other_criteria,
  exclude_bidders,
  exclude_bids,
  require_bids,
  reprice_bids,
}) =>
  other_rules ||
  other_criteria ||
  [exclude_bidders, exclude_bids, require_bids, reprice_bids].some((some) => Object.keys(some ?? {}).length);

const cautionsAbout = (job) => [
  differsFromAuction(job.scenario ?? {}) &&
    notice("warn", h("p", "This is a scenario: its rules, weights or bids differ from the auction's.")),
  job.scenario?.valued_bidders?.length > 0 &&
    notice("info", h("p", "It counts the scores that you gave. The archive lists them.")),
  job.result.status !== "optimal" && notice("warn", h("p", "This result is not proven best.")),
];

/** Stays empty while the auction is open, or if it is gone. */
export function publishControl(job, signal) {
  const [element, path] = [h("span.row"), `auctions/${job.auction_id}`];
  const published = () => fill(element, badge("good", icon("check"), "Published as the award"));
  const publish = async (auction) => {
    const body = [
      h(
        "p.muted",
        "Each invited bidder will see what it wins in ",
        named(jobName(job)),
        " and its own payment, and nobody else's.",
        mayHaveNextRound(auction) && " No other round can follow.",
      ),
      cautionsAbout(job),
      auction.award_job_id &&
        notice("warn", h("p", "It replaces an award that bidders may have seen already.")),
    ];
    const action = () => post(`${path}/award`, { json: { job_id: job.id } });
    if (await openDialog({ title: "Publish this award?", body, verb: "Publish", action, dangerous: true }))
      published();
  };
  const offer = (auction) =>
    fill(
      element,
      mayHaveNextRound(auction) &&
        button("Open the next round", () => openNextRound(auction, job, cautionsAbout(job))),
      job.result.objective && button("Publish as the award", () => publish(auction), ".primary"),
    );
  get(path, { signal }).then(
    (auction) => {
      if (auction.award_job_id === job.id) published();
      else if (auction.status === "closed") offer(auction);
    },
    () => {},
  );
  return element;
}
