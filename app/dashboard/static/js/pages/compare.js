// Several jobs side by side.

import { endedJob, get } from "../api.js";
import { aim, currencyOf, DIRECTIONS } from "../direction.js";
import { h } from "../dom.js";
import { moneyLike } from "../money.js";
import { lotAwards, withLotText } from "../result/job-lots.js";
import { MAX_COMPARED } from "../scenario/list.js";
import { coloured, movesCard, sharesCard, totalsCard } from "../scenario/side-by-side.js";
import { heading } from "../ui/parts.js";
import { empty } from "../ui/states.js";
import { jobName } from "../words.js";

export async function comparePage({ id, query, show, signal }) {
  const ids = [...new Set([id, ...(query.get("with")?.match(/\w+/g) ?? [])])].slice(0, MAX_COMPARED);
  const jobs = await Promise.all(ids.map((one) => endedJob(one, signal)));
  const { direction } = jobs[0];
  const top = heading({
    title: "Scenarios side by side",
    text: aim(jobs[0]),
    back: { href: `#/jobs/${id}`, label: jobName(jobs[0]) },
  });
  if (jobs.length < 2)
    return show(
      top,
      h("div.card", empty("list", "Nothing to compare with", "Tick two scenarios on a job's page.")),
    );
  const comparisons = await Promise.all(
    ids.slice(1).map((other) => get(`jobs/${id}/comparison`, { query: { with: other }, signal })),
  );
  const chargesOf = async (job) =>
    job.result.objective === null ? null : (await get(`jobs/${job.id}/breakdown`, { signal })).total.charges;
  const charges = await Promise.all(jobs.map(chargesOf));
  const sharesIn = ({ bidders }, key) =>
    new Map(bidders.filter((change) => change[key].units).map((change) => [change.bidder, change[key]]));
  const scenarios = [
    {
      job: jobs[0],
      side: { ...comparisons[0].base, charges: charges[0] },
      shares: sharesIn(comparisons[0], "base"),
    },
    ...comparisons.map((one, index) => ({
      ...one,
      job: jobs[index + 1],
      side: { ...one.other, charges: charges[index + 1] },
      shares: sharesIn(one, "other"),
    })),
  ];
  const format = moneyLike(
    scenarios.flatMap(({ side }) => [side.total, side.objective, side.savings, side.payments]),
    currencyOf(jobs[0].result),
  );
  const view = { direction, format, words: DIRECTIONS[direction], bidders: coloured(scenarios) };
  const cards = (lots) =>
    [totalsCard, sharesCard, movesCard].map((draw) => draw(scenarios, { ...view, lots }));
  show(top, withLotText(lotAwards(jobs[0], signal), cards));
}
