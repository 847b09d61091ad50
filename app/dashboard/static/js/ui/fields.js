import { h } from "../dom.js";
import { duration, percent, RULES } from "../words.js";
import { icon } from "./icons.js";

const TIME_LIMITS = [1, 10, 60, 600];
/** A gap so small that the rest of the time is seldom worth waiting for. */
export const TINY_GAP = 0.0001;

export const field = (label, control, hint) =>
  h("label.field", h("span", label), control, hint && h("small", hint));

export const checkbox = (label, attributes) =>
  h("label.check", h("input", { type: "checkbox", ...attributes }), label);

export const linesOf = (input) =>
  input.value
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);

/** `options` are pairs of a value and its label. */
export function menu(label, options, value) {
  const entries = options.map(([key, text]) => h("option", { value: key, selected: key === value }, text));
  return h("select", { "aria-label": label }, entries);
}

const radio = (name, value, chosen) => h("input", { type: "radio", name, value, checked: value === chosen });

/** Radio buttons in a row. `options` are pairs of a value and its label. */
export const segments = (name, options, chosen) =>
  h(
    "div.segments",
    options.map(([value, label]) => h("label", radio(name, value, chosen), label)),
  );

/** Radio buttons that each explain themselves. `options` maps a value to its `label` and `hint`. */
export function choices(legend, name, options, chosen) {
  const choice = ([value, { label, hint }]) =>
    h("label.choice", radio(name, value, chosen), label, h("small", hint));
  return h("fieldset", h("legend", legend), h("div.choices", Object.entries(options).map(choice)));
}

/** A filter of a list, which also goes into the URL. */
export function statusFilter(section, statuses, chosen, onChange) {
  const onchange = ({ target: { value } }) => {
    history.replaceState(null, "", `#/${section}${value && `?status=${value}`}`);
    onChange(value);
  };
  return h(
    "fieldset",
    { "aria-label": "Status", onchange },
    segments("status", [["", "All"], ...statuses], chosen),
  );
}

/** The choices before a solve, starting from `options`; `values()` gives them as the API takes them. */
export function solveFields(options, { hasRules = true } = {}) {
  const limits = [...new Set([...TIME_LIMITS, options.time_limit])].sort((a, b) => a - b);
  const gap = options.gap || TINY_GAP;
  const early = checkbox(`Stop within ${percent(gap)} of the best`, { checked: options.gap > 0 });
  const shares = checkbox("Split each price among its items", { checked: options.item_shares });
  const costs = checkbox("Work out what each rule costs", { checked: options.rule_costs });
  const element = h(
    "div.flow",
    h(
      "fieldset.field",
      h("legend", "Time to search"),
      segments(
        "time_limit",
        limits.map((seconds) => [seconds, duration(seconds)]),
        options.time_limit,
      ),
      h("small", "It stops sooner once the best is proven."),
    ),
    h(
      "div.field",
      early,
      h(
        "small",
        "Often much sooner, but the award may then be unproven, and VCG or core payments estimates.",
      ),
    ),
    choices("Payment rule", "payments", RULES, options.payments),
    shares,
    hasRules && costs,
  );
  const chosen = (name) => element.querySelector(`[name=${name}]:checked`).value;
  const values = () => ({
    time_limit: chosen("time_limit"),
    gap: early.control.checked ? gap : 0,
    payments: chosen("payments"),
    item_shares: shares.control.checked,
    rule_costs: costs.control.checked,
  });
  return { element, values };
}

/** The input that takes a file dropped anywhere on the page. */
export function fileInput(onFile) {
  const onchange = () => {
    const [file] = input.files;
    if (file) onFile(file);
    input.value = "";
  };
  const input = h("input.unseen", { type: "file", "data-drop": true, onchange });
  return input;
}

export function dropzone(title, onFile, style = "", kinds = "Excel, CSV, JSON, CATS, Lau-Goh or OR-Library") {
  const over = (state) => () => zone.classList.toggle("over", state);
  const zone = h(
    `label.dropzone${style}`,
    { ondragover: over(true), ondragleave: over(false), ondrop: over(false) },
    icon("upload"),
    h("strong", title),
    h("span.muted.small", kinds),
    h("span.button.primary", "Choose a file"),
    fileInput(onFile),
  );
  return zone;
}
