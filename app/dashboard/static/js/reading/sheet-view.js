// The sheets of a file, one at a time. It keeps its place and the focus when the file is read again.

import { fill, h, named } from "../dom.js";
import { count, dotted } from "../words.js";
import { placeIn } from "./places.js";
import { sheetGrid } from "./sheet-grid.js";

const MAX_NARROW_COLUMNS = 6;

const titleOf = ({ file, sheet }) => dotted(file, sheet);

/** `onRole(option, keys, role)` follows each change of a role. */
export function sheetView(onRole) {
  const chooser = h("div");
  const frame = h("div.sheet-grid");
  const extent = h("p.small.muted");
  const element = h(
    "section.sheet",
    { "aria-label": "The sheet", hidden: true },
    h("div.sheet-head", h("h3", "The sheet"), chooser),
    h("p.small.muted", "Press the label of a row or a column to change how it is read."),
    frame,
    extent,
  );
  let plans = [];
  let marks = [];
  let shown;

  /** Each of `remarks` has the `text` that names a place, and the `tone` and `note` to mark it with. */
  function show(newPlans, remarks) {
    plans = newPlans;
    marks = remarks.map((remark) => ({ ...remark, ...placeIn(plans, remark.text) })).filter(({ row }) => row);
    element.hidden = !plans.length;
    if (element.hidden) return;
    element.classList.toggle(
      "broad",
      plans.some(({ columns }) => columns.length > MAX_NARROW_COLUMNS),
    );
    fill(chooser, plans.length > 1 ? sheetSelect() : named(titleOf(plans[0])));
    draw(plans.find((plan) => shown && titleOf(plan) === titleOf(shown)) ?? plans[0]);
  }

  function sheetSelect() {
    const onchange = ({ target }) => draw(plans[target.selectedIndex]);
    const options = plans.map((plan) => h("option", titleOf(plan)));
    return h("select", { "aria-label": "Sheet to show", onchange }, options);
  }

  function draw(plan) {
    const focusedKey = frame.querySelector(":focus")?.dataset.key;
    const own = marks.filter((mark) => mark.plan === plan);
    shown = plan;
    fill(frame, sheetGrid(plan, own, onRole));
    fill(extent, omissions(plan));
    if (plans.length > 1) chooser.firstChild.selectedIndex = plans.indexOf(plan);
    if (focusedKey)
      frame.querySelector(`[data-key="${CSS.escape(focusedKey)}"]`)?.focus({ preventScroll: true });
  }

  /** Scrolls the sheet, but not the page, to the place that `text` names. */
  function scrollToPlace(text) {
    const place = placeIn(plans, text);
    if (!place) return;
    if (place.plan !== shown) draw(place.plan);
    const { cells } = frame.querySelector("tbody").rows[shown.rows.indexOf(place.row)];
    const cell = cells[shown.columns.indexOf(place.column) + 1];
    const left = cell.offsetLeft - (frame.clientWidth - cell.offsetWidth) * 0.75;
    frame.scrollTo(place.column ? left : 0, cell.offsetTop - frame.clientHeight / 2);
  }

  function reveal(text) {
    scrollToPlace(text);
    frame.scrollIntoView({ block: "nearest" });
  }

  return { element, show, scrollToPlace, reveal };
}

function omissions({ rows, row_count, columns, column_count }) {
  const parts = [
    rows.length < row_count && `${count(rows.length)} of the ${count(row_count)} rows`,
    columns.length < column_count && `the first ${columns.length} of the ${count(column_count)} columns`,
  ].filter(Boolean);
  return parts.length > 0 && `This shows ${parts.join(" and ")}. The others are read too.`;
}
