// Fields for numbers. What is typed goes to the service as text, so that no digit is lost.

import { h } from "../dom.js";

const UNSIGNED = "\\d+(\\.\\d+)?";

export const PRICE_FIELD = {
  inputmode: "decimal",
  pattern: `\\s*${UNSIGNED}\\s*`,
  title: "A number such as 1200.50",
};
export const QUANTITY_FIELD = { ...PRICE_FIELD, title: "A number such as 40 or 120.5" };
// A phone's decimal keypad has no minus sign.
export const VALUE_FIELD = { pattern: `\\s*-?${UNSIGNED}\\s*`, title: "A number such as 5 or -0.25" };

export const numberInput = (kind, attributes) => h("input", { ...kind, autocomplete: "off", ...attributes });

/** Undefined if it is empty, which leaves the key out of JSON. */
export const typedIn = (input) => input.value.trim() || undefined;

export const inCurrency = (label, { currency }) => (currency ? `${label} (${currency})` : label);
