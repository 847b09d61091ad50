// How a file was read, or which of its rows are wrong.

import { h, named } from "../dom.js";
import { count, dotted, inNaturalOrder, plural, sentence } from "../words.js";
import { chips, facts, sentences } from "./parts.js";
import { notice, refusal } from "./states.js";
import { inMemory, pagedTable } from "./table.js";

export const FORMATS = {
  json: "JSON",
  csv: "CSV",
  tsv: "TSV",
  xlsx: "Excel",
  cats: "CATS",
  laugoh: "Lau-Goh",
  orlib: "OR-Library",
};
export const LAYOUTS = { list: "One bid a row", long: "One item a row", matrix: "One column an item" };
const PARTS = { id: "Bid ids", bidder: "Bidders", items: "Items", price: "Prices", xor_groups: "XOR groups" };
const MARKS = { ",": "comma", ".": "point", ";": "semicolon", "\t": "tab", " ": "space" };
const MAX_FAULTS = 100;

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
        [
          "Format",
          dotted(
            FORMATS[reading.format] ?? reading.format,
            reading.compression,
            reading.encoding?.toUpperCase(),
          ),
        ],
        ["Sheet", reading.sheet && named(reading.sheet)],
        ["Layout", LAYOUTS[reading.layout]],
        ["Between cells", mark(reading.delimiter)],
        ["Between items", mark(reading.item_separator)],
        ["Decimal mark", mark(reading.decimal_mark)],
        ["Currency", reading.currency],
      ]),
      facts([
        ...columns.map(([part, header]) => [`${PARTS[part] ?? sentence(part)} from`, chips([header])]),
        ["Columns not used", reading.ignored_columns && chips(reading.ignored_columns)],
        ["Rows skipped", skipped.join(", ") + (unlisted > 0 ? ` and ${count(unlisted)} more` : "")],
      ]),
    ),
    sentences(reading.notes ?? []),
  ];
}

/** Messages name options in backticks. */
const withCode = (text) => text.split(/`(\w+)`/).map((part, index) => (index % 2 ? h("code", part) : part));

export function faultList(error) {
  const { faults } = error;
  if (!faults?.length) return refusal(error);
  const number =
    faults.length >= MAX_FAULTS ? `At least ${MAX_FAULTS} problems` : plural(faults.length, "problem");
  const columns = [
    { title: "Where", cell: (fault) => named(fault.location || "The file") },
    { title: "What is wrong", cell: (fault) => withCode(sentence(fault.message)) },
  ];
  return [
    notice(
      "bad",
      h("strong", `${number} in this file`),
      h("p", "No bid was taken. Mend the file and drop it again, or adjust how it is read."),
    ),
    pagedTable(columns, inMemory(faults.toSorted((a, b) => inNaturalOrder(a.location, b.location)))),
  ];
}
