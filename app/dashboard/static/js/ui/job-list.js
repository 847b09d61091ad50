// Jobs in a list.

import { aim, bidTotal } from "../direction.js";
import { h, named } from "../dom.js";
import { moneyLike } from "../money.js";
import { count, jobName, moment, RULES } from "../words.js";
import { optimalBadge } from "./assurance.js";
import { badge } from "./states.js";

export function jobBadge(job) {
  const { status, summary } = job;
  if (summary?.status === "optimal") return optimalBadge(job);
  if (summary?.status === "infeasible") return badge("bad", "Infeasible");
  if (summary?.status === "unknown") return badge("warn", "None found");
  if (summary?.headroom) return badge("warn", `Within ${summary.headroom}%`);
  const [tone, label] = {
    queued: ["plain", "Queued"],
    running: ["info.live", "Running"],
    succeeded: ["warn", "Not proven"],
    failed: ["bad", "Failed"],
    cancelled: ["plain", "Stopped"],
  }[status];
  return badge(tone, label);
}

const totalOf = ({ summary }) => summary && bidTotal(summary);

export const totalColumn = (currency) => ({
  title: "Total bid",
  style: ".number",
  cell: (job, jobs) => (totalOf(job) ? moneyLike(jobs.map(totalOf), currency)(totalOf(job)) : "–"),
});

export const JOB_COLUMNS = [
  {
    title: "Auction",
    cell: (job) => [
      h("a", { href: `#/jobs/${job.id}` }, named(jobName(job))),
      h("small", aim(job)),
      h("small", moment(job.created_at)),
    ],
  },
  { title: "Outcome", cell: jobBadge },
  { title: "Payment rule", style: ".wide", cell: (job) => RULES[job.options.payments].label },
  { title: "Bids", style: ".number.wide", cell: (job) => count(job.counts.bids) },
  {
    title: "Winners",
    style: ".number.wide",
    cell: (job) => (totalOf(job) ? count(job.summary.winners) : "–"),
  },
  totalColumn(),
];
