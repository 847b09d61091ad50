// One rule as a sentence of menus: “At most · 40 · % of the units · for each winner · on lots tagged north”.

import { h } from "../dom.js";
import { picker } from "../ui/picker.js";

const MEASURES = [
  ["winners", "winners"],
  ["units%", "% of the units"],
  ["spend%", "% of the spend"],
  ["units", "units"],
  ["spend", "of spend"],
];
const ENDS = [
  ["max", "At most"],
  ["min", "At least"],
  ["both", "From"],
];

function menu(label, options, value) {
  const entries = options.map(([key, text]) => h("option", { value: key, selected: key === value }, text));
  return h("select", { "aria-label": label }, entries);
}

/** A choice is JSON of whether the rule holds for each, and a tag; true for a list of names; null for all. */
function scopeMenu(kind, rule, { names, tags, noun }) {
  const [word, each] = kind === "bidder" ? ["for", "winner"] : ["on", noun];
  const scopes = [
    [false, null, `all ${noun}s together`],
    [true, null, `each ${each}`],
    ...tags.flatMap((tag) => [
      [false, tag, `${noun}s tagged ${tag}`],
      [true, tag, `each ${each} tagged ${tag}`],
    ]),
    [false, true, `these ${noun}s together`],
    [true, true, `each of these ${noun}s`],
  ];
  const listed = rule[`${kind}s`];
  const select = menu(
    `Which ${noun}s`,
    scopes.map(([isEach, scope, text]) => [JSON.stringify([isEach, scope]), `${word} ${text}`]),
    JSON.stringify([[rule.per].flat().includes(kind), listed ? true : (rule[`${kind}_tag`] ?? null)]),
  );
  const some = picker(`These ${noun}s`, names, listed);
  const value = () => {
    const [isEach, scope] = JSON.parse(select.value);
    some.hidden = some.firstChild.disabled = scope !== true;
    const keys =
      scope === true ? { [`${kind}s`]: [...some.chosen] } : { [`${kind}_tag`]: scope ?? undefined };
    return { per: isEach ? [kind] : [], keys };
  };
  return { elements: [select, some], value };
}

/** `value()` gives the rule without its name. `known` has the `bidder`, `item` and `bid` names to offer. */
export function ruleSentence(rule, known) {
  const isShare = (end) => end?.endsWith("%") ?? false;
  // A rule from a file may have an amount at one end and a share at the other, which then shows its sign.
  const shares = [rule.min, rule.max].filter(Boolean).every(isShare);
  const amount = (label, end = "") =>
    h("input", {
      "aria-label": label,
      value: shares ? end.replace("%", "") : end,
      required: true,
      inputmode: "decimal",
      pattern: "\\s*\\d+(\\.\\d+)?%?\\s*",
      title: "A number such as 40 or 1200.50",
    });
  const ends = menu("Kind of limit", ENDS, rule.min && rule.max ? "both" : rule.min ? "min" : "max");
  const [first, second] = [amount("Amount", rule.min ?? rule.max), amount("Upper amount", rule.max)];
  const upTo = h("span.up-to", "to", second);
  const measure = menu("What is counted", MEASURES, rule.limit + (shares ? "%" : ""));
  const scopes = ["bidder", "item"].map((kind) => scopeMenu(kind, rule, known[kind]));
  const bids = rule.bids && picker("These bids", known.bid.names, rule.bids);
  const value = () => {
    const [limit, sign] = measure.value.split(/(?=%)/);
    const [low, high] = [first, second].map(({ value }) => value.trim().replace(/%?$/, (own) => sign ?? own));
    const [who, what] = scopes.map((scope) => scope.value());
    upTo.hidden = second.disabled = ends.value !== "both";
    return {
      limit,
      ...(ends.value === "both" ? { min: low, max: high } : { [ends.value]: low }),
      per: [...who.per, ...what.per],
      ...who.keys,
      ...what.keys,
      bids: bids && [...bids.chosen],
    };
  };
  const parts = [
    ends,
    first,
    upTo,
    measure,
    scopes.map((scope) => scope.elements),
    bids && ["from the bids", bids],
  ];
  value();
  return { element: h("div.sentence", { oninput: value }, parts), value };
}
