// Jobs in a list.

import { h, named } from "../dom.js";
import { money, percentAbove } from "../money.js";
import { count, jobName, moment, RULES } from "../words.js";
import { badge } from "./states.js";

function jobBadge({ status, summary }) {
  if (summary?.status === "optimal") return badge("good", "Proven best");
  if (summary && summary.objective !== "0") {
    return badge("warn", `Within ${percentAbove(summary.objective, summary.upper_bound)}`);
  }
  const [tone, label] = {
    queued: ["plain", "Queued"],
    running: ["info.live", "Running"],
    succeeded: ["warn", "Not proven"],
    failed: ["bad", "Failed"],
    cancelled: ["plain", "Stopped"],
  }[status];
  return badge(tone, label);
}

export const JOB_COLUMNS = [
  {
    title: "Auction",
    cell: (job) => [
      h("a", { href: `#/jobs/${job.id}` }, named(jobName(job))),
      h("small", moment(job.created_at)),
    ],
  },
  { title: "Outcome", cell: jobBadge },
  { title: "Payment rule", style: ".wide", cell: (job) => RULES[job.options.payments].label },
  { title: "Bids", style: ".number.wide", cell: (job) => count(job.counts.bids) },
  {
    title: "Winners",
    style: ".number.wide",
    cell: (job) => (job.summary ? count(job.summary.winners) : "–"),
  },
  { title: "Revenue", style: ".number", cell: (job) => (job.summary ? money(job.summary.revenue) : "–") },
];
