// Tables. A column is {title, cell(row, rows), style, total}; only one page of rows is ever in the document.

import { fill, h } from "../dom.js";
import { count } from "../words.js";
import { iconButton } from "./buttons.js";
import { failure, loading } from "./states.js";

const MAX_UNBROKEN = 16;

export function table(columns, rows) {
  columns = columns.filter(Boolean);
  // An amount that is cut off would read as a smaller one, so a very long one may wrap.
  const cell = (tag, { style = "" }, content) =>
    h(tag + style + (style.includes("number") && content?.length > MAX_UNBROKEN ? ".long" : ""), content);
  const line = (tag, content) =>
    h(
      "tr",
      columns.map((column) => cell(tag, column, content(column))),
    );
  return h(
    "div.scroller",
    h(
      "table",
      h(
        "thead",
        line("th", (column) => column.title),
      ),
      h(
        "tbody",
        rows.map((row) => line("td", (column) => column.cell(row, rows))),
      ),
      columns.some((column) => column.total) &&
        h(
          "tfoot",
          line("td", (column) => column.total),
        ),
    ),
  );
}

/** A source for `pagedTable` from rows in memory. */
export const inMemory =
  (rows, size = 10) =>
  (start = 0) => ({
    rows: rows.slice(start, start + size),
    next: start + size < rows.length ? start + size : null,
    range: `${count(start + 1)}–${count(Math.min(start + size, rows.length))} of ${count(rows.length)}`,
  });

/**
 * `source(cursor)` gives {rows, next}, or a promise of them; `whenEmpty()` stands in for no rows.
 * The element has `refresh()`, `redraw()` and `restart(source)`.
 */
export function pagedTable(columns, source, whenEmpty) {
  let cursors = [undefined];
  let shown;
  let failed;
  let latest = 0;
  const body = h("div", loading());
  const position = h("span");
  const previous = iconButton(
    "left",
    "Previous page",
    () => cursors.length > 1 && turn(cursors.slice(0, -1)),
  );
  const next = iconButton("right", "Next page", () => shown?.next != null && turn([...cursors, shown.next]));
  const pager = h("div.pager", { hidden: true }, position, previous, next);

  async function turn(wanted) {
    const mine = ++latest;
    try {
      const page = await source(wanted.at(-1));
      if (mine !== latest) return;
      if (!page.rows.length && wanted.length > 1) return await turn(wanted.slice(0, -1));
      [cursors, failed] = [wanted, null];
      render(page);
    } catch (error) {
      if (mine !== latest) return;
      if (error.message !== failed?.message)
        fill(
          body,
          failure(error, () => turn(wanted)),
        );
      [shown, failed] = [null, error];
      pager.hidden = true;
    }
  }

  function render(page) {
    // A refresh that finds nothing new must not take away the focus or a selection.
    const unchanged = shown && JSON.stringify(shown.rows) === JSON.stringify(page.rows);
    if (!unchanged) fill(body, page.rows.length ? table(columns, page.rows) : whenEmpty());
    shown = page;
    position.textContent = page.range ?? `Page ${cursors.length}`;
    previous.ariaDisabled = cursors.length === 1;
    next.ariaDisabled = page.next === null;
    pager.hidden = cursors.length === 1 && page.next === null;
  }

  turn(cursors);
  return Object.assign(h("div.flow", body, pager), {
    refresh: () => (shown || failed?.mayPass) && turn(cursors),
    redraw() {
      shown = null;
      return turn(cursors);
    },
    restart(another) {
      [source, shown] = [another, null];
      return turn([undefined]);
    },
  });
}

/** Refresh a table every few seconds while the page is in view. */
export function keepFresh(refresh, signal) {
  if (signal.aborted) return;
  const timer = setInterval(() => document.hidden || document.querySelector("dialog") || refresh(), 3000);
  signal.addEventListener("abort", () => clearInterval(timer));
}
