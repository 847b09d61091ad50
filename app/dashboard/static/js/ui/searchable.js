import { card, searchBox } from "./parts.js";
import { empty } from "./states.js";
import { inMemory, pagedTable } from "./table.js";

const SEARCH_FROM = 10;

/** A card with a table of `rows`, its `list`, and for many, a search among the names that `namesOf(row)` gives. */
export function searchableCard({ title, text, label, size }, columns, rows, namesOf, ...rest) {
  const list = pagedTable(columns, inMemory(rows, size), () => empty("search", "Nothing matches"));
  const matching = (words) =>
    rows.filter((row) => namesOf(row).some((name) => name.toLowerCase().includes(words)));
  const aside =
    rows.length > SEARCH_FROM && searchBox(label, (words) => list.restart(inMemory(matching(words), size)));
  return Object.assign(card({ title, text, aside }, list, rest), { list });
}
