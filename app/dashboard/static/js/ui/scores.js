// The auctioneer's scores: a value for each bidder, for each criterion that bidders are not asked for.

import { givenValue } from "../criteria.js";
import { fill, h, named } from "../dom.js";
import { numberInput, typedIn, VALUE_FIELD } from "./numbers.js";
import { inMemory, pagedTable } from "./table.js";

const PAGE = 20;

/**
 * `bidders` are {id, values}. The element has `show(names)`, for the criteria to score, and `changes(from)`: the
 * `bidder_values` that differ from those of the bidders `from`.
 */
export function scoreTable(bidders, title) {
  const typed = new Map(bidders.map(({ id, values }) => [id, new Map(Object.entries(values ?? {}))]));
  const element = h("div.scores");
  let shown = [];
  const column = (name) => ({
    title: named(name),
    style: ".number",
    cell: ({ id, values }) =>
      numberInput(VALUE_FIELD, {
        placeholder: givenValue({ values }, name),
        "aria-label": `${name}: ${id}`,
        value: typed.get(id).get(name),
        oninput: ({ target }) => typed.get(id).set(name, typedIn(target)),
      }),
  });
  const show = (names) => {
    if (JSON.stringify(names) === JSON.stringify(shown)) return;
    shown = names;
    const columns = [{ title, cell: ({ id }) => named(id) }, ...names.map(column)];
    fill(element, names.length > 0 && bidders.length > 0 && pagedTable(columns, inMemory(bidders, PAGE)));
  };
  const changes = (from) => {
    const before = new Map(from.map((bidder) => [bidder.id, bidder]));
    const changed = ([id, scores]) => {
      const names = shown.filter(
        (name) => scores.get(name) && scores.get(name) !== givenValue(before.get(id), name),
      );
      return names.length ? [[id, Object.fromEntries(names.map((name) => [name, scores.get(name)]))]] : [];
    };
    return Object.fromEntries([...typed].flatMap(changed));
  };
  return Object.assign(element, { show, changes });
}
