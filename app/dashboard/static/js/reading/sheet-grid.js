// One sheet as a table, with a button for the role of each row and column.

import { h, named } from "../dom.js";
import { icon } from "../ui/icons.js";
import { askColumnRole, askRowRole, columnPosition, roleLabel, roleTone, shortName } from "./roles.js";

const AMOUNT = /^\P{L}*\d\P{L}*$/u;
const ROWS_IN_VIEW = 12;
const LEFT_OUT = ["ignore", "optional"];

/** `marks` are places in this sheet, each with a `tone` and a `note`. */
export function sheetGrid(plan, marks, onRole) {
  const columnButtons = plan.columns.map((column) =>
    roleButton(`Column ${columnPosition(plan, column)}`, column, plan.column_roles, () =>
      askColumnRole(plan, column, onRole),
    ),
  );
  const rowButtons = plan.rows.map((row) =>
    roleButton(`Row ${row.number}`, row, plan.row_roles, () => askRowRole(plan, row, onRole)),
  );
  moveByArrows(columnButtons, "ArrowLeft", "ArrowRight");
  moveByArrows(rowButtons, "ArrowUp", "ArrowDown");

  function columnHead(column, at) {
    // In a long sheet the header scrolls out of view, so the head repeats it.
    const titles = new Set([column.owner, plan.rows.length > ROWS_IN_VIEW && column.header]);
    return h(
      "th",
      { scope: "col" },
      h("div", columnPosition(plan, column), columnButtons[at]),
      [...titles].map((title) => title && h("bdi.column-title", { title }, title)),
    );
  }

  function line(row, at) {
    const own = marks.filter((mark) => mark.row === row);
    const rowMark = own.find((mark) => !mark.column);
    const cells = plan.columns.map((column, index) => {
      const mark = own.find((candidate) => candidate.column === column);
      const isLeftOut = LEFT_OUT.includes(row.role) || LEFT_OUT.includes(column.role);
      return cell(row.cells[index], mark, isLeftOut);
    });
    const head = h("th", { scope: "row" }, h("div", h("span", row.number), rowButtons[at], flag(rowMark)));
    return h(rowMark ? `tr.marked.${rowMark.tone}` : "tr", { "data-role": row.role }, head, cells);
  }

  const head = h("thead", h("tr", h("td"), plan.columns.map(columnHead)));
  return h("table", head, h("tbody", plan.rows.map(line)));
}

function cell(text, mark, isLeftOut) {
  const element = h("td", { title: mark?.note }, flag(mark), text && named(text));
  element.classList.toggle("number", AMOUNT.test(text));
  element.classList.toggle("left-out", isLeftOut);
  if (mark) element.classList.add("marked", mark.tone);
  return element;
}

const flag = (mark) =>
  mark && h("span.flag", { title: mark.note }, icon("alert"), h("span.unseen", mark.note));

function roleButton(name, { key, role }, offers, onclick) {
  const attributes = {
    type: "button",
    "data-key": key,
    "aria-label": `${name}: ${shortName(role)}`,
    "aria-haspopup": "dialog",
    title: roleLabel(offers, role),
    onclick,
  };
  return h(`button.role.${roleTone(role)}${role ? "" : ".undecided"}`, attributes, shortName(role));
}

/** Makes the buttons one stop for the Tab key, since a sheet may have hundreds. */
function moveByArrows(buttons, back, forward) {
  for (const [at, button] of buttons.entries()) {
    button.tabIndex = at === 0 ? 0 : -1;
    button.addEventListener("focus", () => {
      for (const other of buttons) other.tabIndex = other === button ? 0 : -1;
    });
    button.addEventListener("keydown", (event) => {
      const to = { [back]: at - 1, [forward]: at + 1, Home: 0, End: buttons.length - 1 }[event.key];
      if (to === undefined || event.altKey) return;
      event.preventDefault();
      buttons[to]?.focus({ preventScroll: true });
      buttons[to]?.scrollIntoView({ block: "nearest", inline: "nearest" });
    });
  }
}
