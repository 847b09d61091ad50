// One job: live while it runs, then its result.

import { download, events, get, remove } from "../api.js";
import { publishControl } from "../auction/publish.js";
import { aim } from "../direction.js";
import { h } from "../dom.js";
import { liveView } from "../result/live.js";
import { payAsBidButton } from "../result/remedies.js";
import { resultView } from "../result/view.js";
import { comparisonLink } from "../scenario/list.js";
import { button, iconButton } from "../ui/buttons.js";
import { confirmed } from "../ui/dialog.js";
import { icon } from "../ui/icons.js";
import { heading } from "../ui/parts.js";
import { empty } from "../ui/states.js";
import { inPageWords } from "../wording.js";
import { dotted, jobName, moment, sentence, size } from "../words.js";

const RECONNECT_MILLISECONDS = 1000;

const hasEnded = ({ status }) => status !== "queued" && status !== "running";

export async function jobPage({ id, query, show, signal }) {
  let job = await get(`jobs/${id}`, { signal });
  const live = hasEnded(job) ? null : liveView(job, signal);
  if (live) show(jobHeading(job), live.element);
  const points = await follow(id, live, signal);
  if (live) job = await get(`jobs/${id}`, { signal });
  if (!job.result) return show(jobHeading(job, signal), noResult(job));
  const breakdown = await get(`jobs/${id}/breakdown`, { signal });
  show(jobHeading(job, signal), resultView(job, { breakdown, points, bidId: query.get("bid"), signal }));
}

/** The job's progress, once it has ended. A stream that breaks is opened again, and starts from the beginning. */
async function follow(id, live, signal) {
  for (;;) {
    let points = [];
    try {
      for await (const event of events(id, signal)) {
        if (event.seconds === null || event.seconds < points.at(-1)?.seconds) points = [];
        if (event.seconds !== null) points.push(event);
        if (hasEnded(event)) return points;
        live?.update(event, points);
      }
    } catch (error) {
      if (!error.mayPass) throw error;
    }
    if (!live) return points;
    live.interrupted();
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MILLISECONDS));
  }
}

function jobHeading(job, signal) {
  const back = job.auction_id
    ? { href: `#/auctions/${job.auction_id}`, label: "Its auction" }
    : { href: "#/jobs", label: "Jobs" };
  const stem = `result-${job.id.slice(0, 8)}`;
  const save = (label, ...request) => button([icon("download"), label], () => download(...request));
  const erase = async () => {
    const text = [
      "Its bids, result and certificate are removed for good.",
      job.auction_id && " If it is a published award, its auction's archive keeps them.",
    ];
    if (await confirmed("Delete this job?", text, "Delete job", () => remove(`jobs/${job.id}`)))
      location.hash = back.href;
  };
  return heading({
    title: jobName(job),
    text: dotted(aim(job), size(job.counts), moment(job.created_at)),
    back,
    actions: hasEnded(job) && [
      job.result && job.auction_id && publishControl(job, signal),
      job.result &&
        job.scenario?.source_id &&
        h("a.button", { href: comparisonLink(job.scenario.source_id, job.id) }, "Compare"),
      job.result && [
        save("Excel", `jobs/${job.id}/result`, `${stem}.xlsx`, { format: "xlsx" }),
        save("CSV", `jobs/${job.id}/result`, `${stem}.csv`, { format: "csv" }),
        job.result.winners.length > 0 &&
          Object.assign(
            save("Award sheets", `jobs/${job.id}/award-sheets`, `award-sheets-${job.id.slice(0, 8)}.zip`),
            {
              title: "A workbook for each winner, with its own award and nothing of its rivals",
            },
          ),
        save("Certificate", `jobs/${job.id}/certificate`, `certificate-${job.id.slice(0, 8)}.json`),
      ],
      iconButton("trash", "Delete this job", erase),
    ],
  });
}

function noResult(job) {
  const bids = button([icon("download"), "Download its bids"], () =>
    download(`jobs/${job.id}/auction`, `auction-${job.id.slice(0, 8)}.json`),
  );
  const isAboutPayments = job.error?.message.startsWith("payments: ");
  const actions = h("div.row", isAboutPayments && payAsBidButton(job), bids);
  const state = job.error
    ? empty("alert", "This job failed", sentence(inPageWords(job.error.message)), actions)
    : empty("stop", "Stopped before it began", "It had no allocation yet, so there is no result.", bids);
  if (job.error) state.classList.replace("plain", "bad");
  return h("div.card", state);
}
