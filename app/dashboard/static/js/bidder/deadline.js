// The time that is left, by the store's clock: this device's may be wrong.

import { h } from "../dom.js";
import { exactMoment, plural } from "../words.js";

const SOON_SECONDS = 3600;

/** Calls `onDue` every second once the time is up. */
export function deadline({ closes_at, closed_at, now }, signal, onDue) {
  if (closed_at) return h("span.muted.small", `Closed ${exactMoment(closed_at)}`);
  if (!closes_at) return h("span.muted.small", "Open until the auctioneer closes it");
  const ahead = new Date(now) - Date.now();
  const left = h("strong", { role: "timer" });
  const element = h("div.deadline", left, h("span.muted.small", `Closes ${exactMoment(closes_at)}`));
  const tick = () => {
    const seconds = Math.floor((new Date(closes_at) - Date.now() - ahead) / 1000);
    left.textContent = seconds < 0 ? "Time is up" : `${span(seconds)} left`;
    element.classList.toggle("soon", seconds < SOON_SECONDS);
    if (seconds < 0) onDue();
  };
  const timer = setInterval(tick, 1000);
  signal.addEventListener("abort", () => clearInterval(timer));
  tick();
  return element;
}

function span(seconds) {
  const [days, hours, minutes] = [86_400, 3600, 60].map((unit) => Math.floor(seconds / unit));
  if (days) return `${plural(days, "day")} ${hours % 24} h`;
  return hours ? `${hours} h ${minutes % 60} min` : `${minutes} min ${seconds % 60} s`;
}
