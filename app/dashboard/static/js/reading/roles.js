// The roles of a sheet's rows and columns: their short names, and the dialog that changes one.

import { h, named } from "../dom.js";
import { openDialog } from "../ui/dialog.js";
import { checkbox, choices } from "../ui/fields.js";
import { inPageWords } from "../wording.js";
import { sentence } from "../words.js";

const MAX_ROW_TEXT = 40;

// The service's labels are too long for a column's head. A role that is not here goes by its own name.
const SHORT_NAMES = {
  ignore: "Left out",
  items: "Lot",
  mark: "One lot",
  offers: "Prices",
  price_part: "Part of price",
  extension: "Line total",
  id: "Bid id",
  xor_groups: "XOR group",
  charge: "Charge per bid",
  bidder_charge: "Charge per bidder",
  baseline: "Estimate",
  min_order: "Minimum order",
  max_wins: "Most lots",
  min_spend: "Minimum spend",
  adjust_percent: "Adjustment",
  optional: "Section left out",
};
const PRICE_ROLES = ["price", "offers", "price_part", "charge", "bidder_charge"];
const NAME_ROLES = ["bidder", "bidders", "items", "mark", "header"];

export const shortName = (role) =>
  role ? (SHORT_NAMES[role] ?? sentence(role.replaceAll("_", " "))) : "Undecided";

export function roleTone(role) {
  if (PRICE_ROLES.includes(role)) return "good";
  return NAME_ROLES.includes(role) ? "info" : "plain";
}

/** `offers` are a plan's `column_roles` or `row_roles`. */
export const roleLabel = (offers, role) =>
  inPageWords(offers.find((offer) => offer.role === role)?.label ?? shortName(role));

/** As messages give it: by letter in a workbook, and by number in a text file. */
export const columnPosition = (plan, column) =>
  plan.sheet === null ? String(plan.columns.indexOf(column) + 1) : column.letter;

export function columnName(plan, column) {
  const { header, owner } = column;
  const text = [...new Set([owner, header])].filter(Boolean).join(": ");
  return `Column ${columnPosition(plan, column)}${text && ` “${text}”`}`;
}

export function rowName({ number, cells }) {
  const text = cells.find((cell) => /\p{L}/u.test(cell)) ?? "";
  const shown = text.length > MAX_ROW_TEXT ? `${text.slice(0, MAX_ROW_TEXT)}…` : text;
  return `Row ${number}${shown && ` “${shown}”`}`;
}

/** `onRole(option, keys, role)` gets the user's choice. */
export function askColumnRole(plan, column, onRole) {
  const alike = plan.columns.filter(({ header }) => header && header === column.header);
  const all = alike.length > 1 && checkbox(`The same for all ${alike.length} columns with this header`);
  askRole(columnName(plan, column), plan.column_roles, column.role, all, (role) => {
    const keys = (all?.control?.checked ? alike : [column]).map(({ key }) => key);
    onRole("column_roles", keys, role);
  });
}

export function askRowRole(plan, row, onRole) {
  const reason = row.reason && h("p.small.muted", "It was not read as a bid: ", named(row.reason), ".");
  askRole(rowName(row), plan.row_roles, row.role, reason, (role) => onRole("row_roles", [row.key], role));
}

function askRole(title, offers, current, remark, onChoose) {
  const labels = Object.fromEntries(offers.map(({ role }) => [role, { label: roleLabel(offers, role) }]));
  const list = choices("What does it hold?", "role", labels, current);
  list.classList.add("role-choices");
  const first = list.querySelector(":checked") ?? list.querySelector("input");
  first.required = first.autofocus = true;
  const action = () => onChoose(list.querySelector(":checked").value);
  openDialog({ title, body: [list, remark], verb: "Read it this way", action });
  first.scrollIntoView({ block: "center" });
}
