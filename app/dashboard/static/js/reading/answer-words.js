// An answer in words: what it is about, and what it says.

import { READ_OPTIONS } from "../read-options.js";
import { inPageWords } from "../wording.js";
import { count, LANGUAGES } from "../words.js";
import { isByPosition, ROLE_OPTIONS, roleEntries } from "./answers.js";
import { columnName, roleLabel, rowName, shortName } from "./roles.js";

const NAMES_SHOWN = 3;

/** `plans` let a row or column that an answer gives by its number be called by what it holds. */
export function describe({ label, options }, plans) {
  const parts = Object.entries(options).map(([name, value]) =>
    ROLE_OPTIONS.includes(name) ? describeRoles(name, value, plans) : describeOption(name, value),
  );
  return {
    topic: parts.map(({ topic }) => topic).join(" · "),
    text: label ? inPageWords(label) : parts[0].text,
  };
}

/** The short name of the role that a row kept in spite of an answer, if one did. */
export function roleKeptDespite({ options }, plans) {
  const rows = plans.flatMap((plan) => plan.rows);
  for (const { key, role } of roleEntries(options.row_roles)) {
    const row = rows.find((candidate) => candidate.key === key);
    if (row && row.role !== role) return shortName(row.role);
  }
  return null;
}

function describeOption(name, value) {
  if (name === "language") return { topic: "A bidder may win", text: LANGUAGES[value]?.label ?? value };
  const [, topic = name, choices] = READ_OPTIONS.find(([known]) => known === name) ?? [];
  return { topic, text: choices?.[value] ?? String(value) };
}

function describeRoles(name, text, plans) {
  const entries = roleEntries(text);
  const names = entries.slice(0, NAMES_SHOWN).map((entry) => targetName(name, entry, plans));
  const more = entries.length - names.length;
  return {
    topic: names.join(", ") + (more > 0 ? ` and ${count(more)} more` : ""),
    text: roleLabel(plans[0]?.[name] ?? [], entries[0].role),
  };
}

function targetName(name, entry, plans) {
  const isRow = name === "row_roles";
  for (const plan of plans) {
    const found = (isRow ? plan.rows : plan.columns).find(({ key }) => key === entry.key);
    if (!found) continue;
    const own = isRow ? rowName(found) : columnName(plan, found);
    return plans.length > 1 ? `${own} in ${plan.sheet ?? plan.file}` : own;
  }
  const target = isByPosition(name, entry) ? entry.target.replace("@", "") : `“${entry.target}”`;
  return `${isRow ? "Row" : "Column"} ${target}`;
}
