// What the verifier checked, and what rests on the solver's word.

import { icon } from "./icons.js";
import { badge } from "./states.js";

/** The first release checked a proof by prices too, but did not record that. */
export const isProven = ({ verification, result }) =>
  (verification?.optimality ?? (result?.certificate.proof === "prices" && "proven")) === "proven";

export const optimalBadge = (job) =>
  isProven(job) ? badge("good", icon("check"), "Proven best") : badge("info", "Best by search");
