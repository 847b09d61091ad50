// The winning bidders, each with its items and its colour.

import { h, named } from "../dom.js";

const HUES = [
  "#1f9e89",
  "#4c7fdd",
  "#e2a036",
  "#d1608f",
  "#8a6fd6",
  "#7fae3e",
  "#e0714a",
  "#3aa9cf",
  "#a9805b",
  "#b8b432",
];
// More colours could not be told apart, so the smaller winners share these.
const SHADES = ["#8aa0b4", "#72899f", "#9db1c2"];

export const COLOURED_BIDDERS = HUES.length;

export const hueAt = (rank) => HUES[rank] ?? SHADES[rank % SHADES.length];

/** A map from each bidder to {bidder, hue, items: [{item, bid}]}, those with the most items first. */
export function holdingsOf(winners) {
  const items = new Map();
  for (const { bid, bidder, items: bundle } of winners) {
    if (!items.has(bidder)) items.set(bidder, []);
    for (const item of bundle) items.get(bidder).push({ item, bid });
  }
  const ranked = [...items].sort(([, a], [, b]) => b.length - a.length);
  return new Map(ranked.map(([bidder, held], rank) => [bidder, { bidder, hue: hueAt(rank), items: held }]));
}

export const bidLink = (id, { inspect }) =>
  h("button.link", { type: "button", onclick: () => inspect(id) }, named(id));

export const bidderLabel = ({ bidder, hue }) => h("span.bidder", { style: { "--hue": hue } }, named(bidder));
