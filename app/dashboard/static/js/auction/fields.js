// The fields that opening and amending an auction share.

import { h } from "../dom.js";
import { field, linesOf } from "../ui/fields.js";

export const LOT_LINES =
  "One a line. After its name may come “ | ” and a description, “ * ” and a quantity with its unit, and “=” and a reserve for a unit.";

export const lotsTypedIn = (input) => linesOf(input).map(parseLot);

function parseLot(line) {
  const [, lot, reserve] = line.match(/^(.*)=(.*)$/) ?? [line, line];
  // A unit starts with no digit, so that “1 000” is not read as 1.
  const [, text, quantity, unit] = lot.match(/^(.*) \* +(\S+(?: \d+)*)(?: +([^\d\s].*?))?\s*$/) ?? [lot, lot];
  const [, id, description] = text.match(/^(.*?) \| (.*)$/) ?? [text, text];
  return { id: id.trim(), description: description?.trim(), quantity, unit, reserve: reserve?.trim() };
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
