// One rule as a sentence of menus: “At most · 40 · % of the units · for each winner · on lots tagged north”.

import { h } from "../dom.js";
import { menu } from "../ui/fields.js";
import { picker } from "../ui/picker.js";

const ENDS = [
  ["max", "At most"],
  ["min", "At least"],
  ["both", "From"],
];

/** Each as JSON of a rule's `limit`, whether its ends are shares, and the criterion that it is `of`. */
function measures(criteria) {
  const all = [
    ["winners", false, null, "winners"],
    ["units", true, null, "% of the units"],
    ["spend", true, null, "% of the spend"],
    ["units", false, null, "units"],
    ["spend", false, null, "of spend"],
    ...criteria.flatMap((name) =>
      ["average", "total"].map((limit) => [limit, false, name, `as the ${limit} of ${name}`]),
    ),
  ];
  return all.map(([limit, isShare, of, text]) => [JSON.stringify([limit, isShare, of]), text]);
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

/** `value()` gives the rule without its name. `known` has the `bidder`, `item` and `bid` names to offer, and `criteria()`. */
export function ruleSentence(rule, known) {
  const isShare = (end) => end?.endsWith("%") ?? false;
  // A rule from a file may have an amount at one end and a share at the other, which then shows its sign.
  const shares = [rule.min, rule.max].filter(Boolean).every(isShare);
  const amount = (label, end = "") =>
    h("input", {
      "aria-label": label,
      value: shares ? end.replace("%", "") : end,
      required: true,
      inputmode: rule.of ? "text" : "decimal",
      pattern: "\\s*-?\\d+(\\.\\d+)?%?\\s*",
      title: "A number such as 40 or 1200.50",
    });
  const ends = menu("Kind of limit", ENDS, rule.min && rule.max ? "both" : rule.min ? "min" : "max");
  const [first, second] = [amount("Amount", rule.min ?? rule.max), amount("Upper amount", rule.max)];
  const upTo = h("span.up-to", "to", second);
  const measure = menu(
    "What is counted",
    measures(known.criteria()),
    JSON.stringify([rule.limit, shares, rule.of ?? null]),
  );
  const scopes = ["bidder", "item"].map((kind) => scopeMenu(kind, rule, known[kind]));
  const bids = rule.bids && picker("These bids", known.bid.names, rule.bids);
  const value = () => {
    const [limit, inPercent, of] = JSON.parse(measure.value);
    const [low, high] = [first, second].map(({ value }) =>
      value.trim().replace(/%?$/, (own) => (inPercent ? "%" : own)),
    );
    const [who, what] = scopes.map((scope) => scope.value());
    upTo.hidden = second.disabled = ends.value !== "both";
    return {
      limit,
      of: of ?? undefined,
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
