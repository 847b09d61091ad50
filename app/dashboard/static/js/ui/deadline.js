// The time that is left, by the store's clock: this device's may be wrong.

import { h, setText } from "../dom.js";
import { exactMoment, plural } from "../words.js";

// A reading of the store's clock can be a few seconds old. Past this, the device's clock has been set.
const MAX_LAG_MILLISECONDS = 10_000;

/**
 * The element has `update({status, closes_at, closed_at, now})`. It stands out for the last `soonSeconds`,
 * and calls `onDue` every second once the time is up.
 */
export function deadline({ signal, soonSeconds, onDue }) {
  const [left, when] = [h("strong", { role: "timer" }), h("span.muted.small")];
  const element = h("div.deadline", left, when);
  let firstClose;
  let closesAt = null;
  let ahead = Number.NEGATIVE_INFINITY;

  function tick() {
    left.hidden = !closesAt;
    if (!closesAt) return;
    const seconds = Math.floor((closesAt - Date.now() - ahead) / 1000);
    setText(left, seconds < 0 ? "Time is up" : `${span(seconds)} left`);
    element.classList.toggle("soon", seconds < soonSeconds);
    return seconds < 0;
  }

  function update({ status, closes_at, closed_at, now }) {
    const reading = new Date(now) - Date.now();
    if (reading > ahead || reading < ahead - MAX_LAG_MILLISECONDS) ahead = reading;
    closesAt = status === "open" && closes_at ? new Date(closes_at) : null;
    firstClose ??= closesAt;
    if (status !== "open") setText(when, closed_at ? `Closed ${exactMoment(closed_at)}` : "");
    else if (!closesAt) setText(when, "Open until the auctioneer closes it");
    else setText(when, `${closesAt > firstClose ? "Extended to" : "Closes"} ${exactMoment(closesAt)}`);
    tick();
  }

  const timer = setInterval(() => tick() && onDue?.(), 1000);
  signal.addEventListener("abort", () => clearInterval(timer));
  return Object.assign(element, { update });
}

function span(seconds) {
  const [days, hours, minutes] = [86_400, 3600, 60].map((unit) => Math.floor(seconds / unit));
  if (days) return `${plural(days, "day")} ${hours % 24} h`;
  return hours ? `${hours} h ${minutes % 60} min` : `${minutes} min ${seconds % 60} s`;
}
