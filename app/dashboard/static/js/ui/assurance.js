// What the verifier checked, and what rests on the solver's word.

import { icon } from "./icons.js";
import { badge } from "./states.js";

/** The first release checked a proof by prices too, but did not record that. */
export const isProven = ({ verification, result }) =>
  (verification?.optimality ?? (result?.certificate.proof === "prices" && "proven")) === "proven";

/** As for `bidpack verify --strict`. A verdict that an earlier release stored has no objections. */
export const passesStrict = ({ verification: { valid, optimality, payments, objections }, result }) =>
  valid &&
  optimality === "proven" &&
  (result.objective === null || payments === "proven") &&
  !objections?.length;

export const optimalBadge = (job) =>
  isProven(job) ? badge("good", icon("check"), "Proven best") : badge("info", "Best by search");
