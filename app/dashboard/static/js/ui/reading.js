// How a file was read, or which of its rows are wrong.

import { h, named } from "../dom.js";
import { FORMATS, GRIDS, LAYOUTS } from "../read-options.js";
import { inPageWords } from "../wording.js";
import { count, dotted, inNaturalOrder, plural, sentence } from "../words.js";
import { chips, facts, sentences } from "./parts.js";
import { notice, refusal } from "./states.js";
import { inMemory, pagedTable } from "./table.js";

const PARTS = {
  id: "Bid ids",
  bidder: "Bidders",
  items: "Items",
  price: "Prices",
  xor_groups: "XOR groups",
  quantity: "Quantities",
  capacity: "Capacities",
};
const PRICE_BASES = { total: "The whole bid", per_unit: "Each unit" };
const MARKS = { ",": "comma", ".": "point", ";": "semicolon", "\t": "tab", " ": "space" };
const MAX_FAULTS = 100;

const partName = (part) => PARTS[part] ?? sentence(part.replaceAll("_", " "));
const mark = (character) => character && (MARKS[character] ?? `“${character}”`);

export function readingFacts(reading) {
  const skipped = (reading.skipped_rows ?? [])
    .slice(0, 5)
    .map(({ location, reason }) => `${location} (${reason})`);
  const unlisted = (reading.skipped_row_count ?? 0) - skipped.length;
  const columns = Object.entries(reading.columns ?? {});
  return [
    h(
      "div.reading",
      facts([
        ["Files", reading.files && chips(reading.files)],
        ["Who wins", reading.direction === "buy" && "A purchase: the lowest total"],
        [
          "Format",
          dotted(
            FORMATS[reading.format] ?? reading.format,
            reading.compression,
            reading.encoding?.toUpperCase(),
          ),
        ],
        ["Sheet", reading.sheet && named(reading.sheet)],
        ["Layout", GRIDS[reading.grid] ?? LAYOUTS[reading.layout]],
        ["A price is for", PRICE_BASES[reading.price_is]],
        ["Between cells", mark(reading.delimiter)],
        ["Between items", mark(reading.item_separator)],
        ["Decimal mark", mark(reading.decimal_mark)],
        ["Currency", reading.currency],
      ]),
      facts([
        ...columns.map(([part, header]) => [`${partName(part)} from`, chips([header])]),
        ["Columns not used", reading.ignored_columns && chips(reading.ignored_columns)],
        ["Rows skipped", skipped.join(", ") + (unlisted > 0 ? ` and ${count(unlisted)} more` : "")],
      ]),
    ),
    sentences((reading.notes ?? []).map(inPageWords)),
  ];
}

export function faultList(error, files = 1) {
  const { faults } = error;
  if (!faults?.length) return refusal(error);
  const number =
    faults.length >= MAX_FAULTS ? `At least ${MAX_FAULTS} problems` : plural(faults.length, "problem");
  const columns = [
    { title: "Where", cell: (fault) => named(fault.location || "The file") },
    { title: "What is wrong", cell: (fault) => sentence(inPageWords(fault.message)) },
  ];
  return [
    notice(
      "bad",
      h("strong", `${number} in ${files > 1 ? "these files" : "this file"}`),
      h("p", "No bid was taken. Correct the file and drop it again, or say below how to read it."),
    ),
    pagedTable(columns, inMemory(faults.toSorted((a, b) => inNaturalOrder(a.location, b.location)))),
  ];
}
