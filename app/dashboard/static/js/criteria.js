// Criteria, which count beside the price, in words.

import { perUnit } from "./lots.js";
import { digits, signOf } from "./money.js";

export const isAsked = (criterion) => criterion.from === "bidder";

export const SIDES = { against: "against a bid", favour: "in a bid's favour" };

/** A weight as its size and its side. The size has no sign. */
export const weightParts = (weight = "0") => [
  weight.replace("-", ""),
  signOf(weight) < 0 ? "favour" : "against",
];

export function weightInWords({ weight }, { lots, format }) {
  const [size, side] = weightParts(weight);
  if (size === "0") return "It has no weight in the ranking";
  return `Each 1 more counts as ${format(size)} ${perUnit(lots)} ${SIDES[side]}`;
}

/** The `values` of a bid or a bidder, each as "lead days: 5". */
export const valuesInWords = ({ values }) =>
  Object.entries(values ?? {}).map(([name, value]) => `${name}: ${digits(value)}`);

/** A criterion may have any name, even one that every object has. */
export const givenValue = (owner, name) =>
  Object.hasOwn(owner?.values ?? {}, name) ? owner.values[name] : undefined;
