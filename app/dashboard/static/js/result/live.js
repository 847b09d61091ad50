// A job that is queued or running.

import { post } from "../api.js";
import { boundOf, DIRECTIONS } from "../direction.js";
import { fill, h } from "../dom.js";
import { money } from "../money.js";
import { button } from "../ui/buttons.js";
import { TINY_GAP } from "../ui/fields.js";
import { icon } from "../ui/icons.js";
import { badge } from "../ui/states.js";
import { count, duration, percent } from "../words.js";
import { chart } from "./chart.js";
import { headroom, total } from "./headline.js";

const TICK_MILLISECONDS = 100;

/** Has `update(event, points)` for each event, and `interrupted()` for a stream that broke. */
export function liveView(job, signal) {
  const words = DIRECTIONS[job.direction];
  const limit = job.options.time_limit;
  let state = { event: { status: job.status }, points: [], connected: true };
  let stopping = job.cancel_requested;
  // Events come only when something improves, so the clock runs on from the latest.
  let startedAt = job.started_at ? Math.min(Date.parse(job.started_at), Date.now()) : Infinity;
  const status = h("div", { role: "status" });
  const figure = h("div.lead");
  const clock = h("span.muted.small.amount");
  const bar = h("progress", { max: limit, value: 0, "aria-label": "Time used" });
  const progress = chart(job.direction, signal);
  const stop = button([icon("stop"), "Stop and keep the best"], async () => {
    await post(`jobs/${job.id}/cancel`);
    stopping = true;
  });
  const offer = h("div.small", { "aria-live": "polite" });
  const element = h(
    "section.card.hero",
    { "aria-label": "Progress" },
    h(
      "div.flow",
      h("div.lead", status, figure),
      h("div.flow", h("div.lead", clock, bar), offer, h("div.row", stop)),
    ),
    progress.element,
  );

  function render() {
    const { event, points } = state;
    const latest = points.at(-1);
    const best = latest?.objective;
    const now = Math.max(latest?.seconds ?? 0, Math.min((Date.now() - startedAt) / 1000, limit));
    const [tone, label] = activity(state, stopping);
    if (status.textContent !== label) fill(status, badge(tone, label));
    fill(figure, total("Best total so far", best ? money(best) : "–"), h("p", remark(event, latest, words)));
    const isClose = !stopping && isNearlyBest(latest);
    const advice = isClose ? adviceToStop(job) : "";
    if (offer.textContent !== advice) offer.textContent = advice;
    stop.classList.toggle("primary", isClose);
    const keeping = isClose ? `Stop within ${percent(TINY_GAP)}` : "Stop and keep the best";
    stop.lastChild.textContent = best ? keeping : "Stop";
    clock.textContent = `${now.toFixed(1)} s of ${duration(limit)}`;
    bar.value = now;
    progress.draw(points, now, Math.max(limit, now));
  }

  const timer = setInterval(() => (element.isConnected ? render() : clearInterval(timer)), TICK_MILLISECONDS);
  render();
  return {
    element,
    update(event, points) {
      state = { event, points, connected: true };
      startedAt = event.seconds === null ? Infinity : Math.min(startedAt, Date.now() - 1000 * event.seconds);
    },
    interrupted: () => (state.connected = false),
  };
}

/** Once the gap has closed, or payments have begun, the search is over and stopping would only spoil them. */
const isNearlyBest = (point) => point?.phase === "allocation" && point.gap > 0 && point.gap <= TINY_GAP;

function adviceToStop({ options }) {
  const loss = options.payments === "pay_as_bid" ? "" : ", and the payments are estimates";
  return `This is within ${percent(TINY_GAP)} of the best, so you need not wait. If you stop now, it is not proven best${loss}.`;
}

function activity({ event, connected }, stopping) {
  if (!connected) return ["warn.live", "Reconnecting"];
  if (stopping) return ["plain.live", "Stopping"];
  if (event.status === "queued") return ["plain.live", "Waiting for a worker"];
  return ["info.live", event.phase === "payments" ? "Working out payments" : "Searching"];
}

function remark(event, latest, words) {
  if (!latest) return "The job is stored. You can leave this page and come back.";
  if (latest.objective === null) return "No allocation that meets every demand has been found yet.";
  const found =
    latest.objective === boundOf(latest)
      ? "No combination of bids does better."
      : `${headroom(latest, words)}.`;
  return event.total ? `${found} Payments: ${count(event.done)} of ${count(event.total)} steps.` : found;
}
