// The fields that opening and amending an auction share.

import { h } from "../dom.js";
import { field, linesOf } from "../ui/fields.js";

export const LOT_LINES =
  "One a line, with any number of units after “ * ” and any reserve for a unit after “=”.";

export const lotsTypedIn = (input) => linesOf(input).map(parseLot);

function parseLot(line) {
  const [, lot, reserve] = line.match(/^(.*)=(.*)$/) ?? [line, line];
  const [, id, quantity] = lot.match(/^(.*) \* +(\S+)\s*$/) ?? [lot, lot];
  return { id: id.trim(), quantity, reserve: reserve?.trim() };
}

/** `value()` is the time as the API takes it, or undefined. */
export function deadlineField(label, hint) {
  const input = h("input", { type: "datetime-local" });
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  return {
    element: field(label, input, `${hint} In your time zone, ${zone}.`),
    value: () => (input.value ? new Date(input.value).toISOString() : undefined),
  };
}
