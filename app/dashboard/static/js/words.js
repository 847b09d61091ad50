// Counts, times and terms in plain words.

export const count = (number) => number.toLocaleString("en");
export const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
export const percent = (share) => `${Number((share * 100).toPrecision(12))}%`;
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const dotted = (...parts) => parts.filter(Boolean).join(" · ");

export const size = ({ bids, items, bidders }) =>
  dotted(plural(bids, "bid"), plural(items, "item"), plural(bidders, "bidder"));

export const jobName = (job) => job.name || `Job ${job.id.slice(0, 8)}`;
export const auctionName = (auction) => auction.name || `Auction ${auction.id.slice(0, 8)}`;

export function duration(seconds) {
  if (seconds < 0.1) return `${Math.max(1, Math.round(seconds * 1000))} ms`;
  if (seconds < 59.95) return `${Number(seconds.toFixed(seconds < 1 ? 2 : 1))} s`;
  const [minutes, rest] = [Math.floor(Math.round(seconds) / 60), Math.round(seconds) % 60];
  return rest ? `${count(minutes)} min ${rest} s` : `${count(minutes)} min`;
}

export function moment(time) {
  const date = new Date(time);
  const year = date.getFullYear() === new Date().getFullYear() ? undefined : "numeric";
  const parts = { year, month: "short", day: "numeric", hour: "numeric", minute: "2-digit" };
  return date.toLocaleString(undefined, parts).replaceAll(" ", "\u00a0");
}

/** With its seconds and its zone, for a deadline or a receipt. */
export const exactMoment = (time) =>
  new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "long" });

/** Compares so that "line 9" comes before "line 10". */
export const inNaturalOrder = new Intl.Collator(undefined, { numeric: true }).compare;

export const RULES = {
  pay_as_bid: { label: "Pay as bid", hint: "Each winner's own price is its payment." },
  vcg: { label: "VCG", hint: "Each winner keeps what its bids add to the total." },
  core: { label: "Core", hint: "VCG, moved until no group of bidders offered better." },
  uniform: { label: "Uniform", hint: "All winners of a lot get the same rate: the worst that wins." },
};

export const LANGUAGES = {
  or: { label: "Any number of its bids", hint: "Bids that share no item can all win (OR)." },
  xor: { label: "At most one of its bids", hint: "A bidder's bids are alternatives (XOR)." },
};
