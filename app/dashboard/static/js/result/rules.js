// How the allocation stands to each rule, or which demands cannot all be met.

import { h, named } from "../dom.js";
import { lotName } from "../lots.js";
import { digits } from "../money.js";
import { allowed } from "../terms.js";
import { card, chips, facts } from "../ui/parts.js";
import { searchableCard } from "../ui/searchable.js";
import { badge, notice } from "../ui/states.js";
import { inPageWords } from "../wording.js";
import { sentence } from "../words.js";

export function rulesCard({ rules }, { format, lots }) {
  if (!rules.length) return null;
  const hasCosts = rules.some((rule) => rule.cost !== null);
  const reached = ({ limit, value, bidder, item }) => [
    (limit === "spend" ? format : digits)(value),
    (bidder ?? item) &&
      h("small", bidder && named(bidder), bidder && item && " on ", item && named(lotName(lots.get(item)))),
  ];
  const cost = (rule) =>
    rule.cost === null ? "–" : [format(rule.cost), rule.cost_exact === false && h("small", "not proven")];
  const columns = [
    {
      title: "Rule",
      cell: (rule) => [
        h("div.row", named(rule.name), rule.binding ? badge("warn", "Binds") : badge("plain", "Has room")),
        h("small", sentence(allowed(rule, format))),
      ],
    },
    { title: "Reached", style: ".number", cell: reached },
    hasCosts && { title: "Its cost", style: ".number.key-figure", cell: cost },
  ];
  const text = `Every rule is kept. One that binds is at its limit, or keeps out a better total. ${
    hasCosts
      ? "Its cost is how much better the total is without it."
      : "“What does each rule cost?”, below, says by how much."
  }`;
  return searchableCard({ title: "Rules", text, label: "Filter rules" }, columns, rules, ({ name }) => [
    name,
  ]);
}

export function conflictCard({ id, result: { conflict } }, { words, lots }) {
  const listed = (names) => names.length > 0 && chips(names, { most: 12 });
  const text = conflict.minimal
    ? "These cannot all hold, and could without any one of them."
    : "These cannot all hold. Time ran out before each was shown to be part of the cause.";
  return card(
    { title: "The conflict", text },
    notice("warn", h("p", inPageWords(conflict.message))),
    facts([
      ["Rules", listed(conflict.rules)],
      [`${words.item}s needed in full`, listed(conflict.items.map((item) => lotName(lots.get(item))))],
    ]),
    conflict.rules.length > 0 &&
      h("div", h("a.button.primary", { href: `#/jobs/${id}/scenario` }, "Change these rules")),
  );
}
