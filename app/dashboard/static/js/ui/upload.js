// Files on their way in: the service reads them, and the user may adjust how, before anything is stored.

import { post } from "../api.js";
import { fill, h } from "../dom.js";
import { count, plural } from "../words.js";
import { field } from "./fields.js";
import { figures } from "./parts.js";
import { faultList, FORMATS, GRIDS, LAYOUTS, readingFacts } from "./reading.js";
import { loading, warnings } from "./states.js";

const ORLIB_LAYOUTS = {
  "orlib-rows": "OR-Library, by rows",
  "orlib-columns": "OR-Library, by columns",
  "orlib-knapsack": "OR-Library, knapsack",
};
const READ_OPTIONS = [
  ["direction", "Who wins", { sell: "Highest: a sale", buy: "Lowest: a purchase" }],
  ["price_is", "A price is for", { total: "The whole bid", per_unit: "Each unit" }],
  ["bid_units", "A total is for", { one: "One unit of a lot", all: "All of a lot" }],
  ["cover", "Units bought", { exact: "Exactly as many as needed", at_least: "At least as many" }],
  ["format", "Format", { ...FORMATS, ...ORLIB_LAYOUTS }],
  ["layout", "Layout", { ...LAYOUTS, ...GRIDS }],
  ["decimal_mark", "Decimal mark", { ".": "Point: 1,200.50", ",": "Comma: 1.200,50" }],
  ["price_column", "Column of prices"],
  ["items_column", "Column of items"],
  ["bidder_column", "Column of bidders"],
  ["id_column", "Column of bid ids"],
  ["xor_column", "Column of XOR groups"],
  ["quantity_column", "Column of quantities"],
  ["capacity_column", "Column of capacities"],
  ["ignore_columns", "Columns to leave out"],
  ["header", "Header row", { true: "There is one", false: "There is none" }],
  ["delimiter", "Between cells"],
  ["item_separator", "Between items"],
  ["shorthand", "Names such as 1-6 or All", { true: "Stand for several items", false: "Are one item each" }],
  ["encoding", "Text encoding"],
  ["sheet", "Sheet of bids"],
  ["reserves_sheet", "Sheet of reserves"],
  ["ignore_sheets", "Sheets to leave out"],
  ["problem", "Problem in an OR-Library file"],
  ["ignore_currency", "Mixed currencies", { true: "Take at face value" }],
  ["keep_struck", "Cells that are struck through", { true: "Read as they stand" }],
];

function optionField([name, label, choices]) {
  const options = Object.entries({ "": "Automatic", ...choices }).map(([value, text]) =>
    h("option", { value }, text),
  );
  const control = choices ? h("select", { name }, options) : h("input", { name, placeholder: "Automatic" });
  return field(label, control, h("code", name));
}

/** A copy in memory, so that what was checked is what is sent, even if the file is saved again meanwhile. */
async function copyOf(file) {
  try {
    return new File([await file.arrayBuffer()], file.name);
  } catch {
    throw new Error(`“${file.name}” cannot be opened. Choose it again.`);
  }
}

/** Lets the file input that `create(onFile)` makes, or holds, take several files at once. */
export function takingSeveral(create, onFiles) {
  const element = create(() => onFiles([...input.files]));
  const input = element.querySelector("input") ?? element;
  input.multiple = true;
  return element;
}

export const fileNames = ([first, ...others]) =>
  others.length ? `${first.name} and ${plural(others.length, "more file")}` : first.name;

/**
 * `onRead(validation, upload)` follows each reading, with nothing while there is no valid one. `upload` is the
 * `body` and `query` to post. `terms` are further fields: a `language`, or second files. `fixed` are read options
 * that the user cannot change. `path` does the reading, and `summarise` shows its reply.
 */
export function uploadReview(
  files,
  { signal, onRead, terms, fixed = {}, path = "validate", summarise = summary },
) {
  const outcome = h("div.flow");
  const adjust = h(
    "details",
    h("summary", "Adjust how it is read"),
    h("div.fields", READ_OPTIONS.filter(([name]) => !(name in fixed)).map(optionField)),
  );
  const settings = h(
    "form.flow.settings",
    { onchange: read, onsubmit: (event) => event.preventDefault() },
    terms,
    adjust,
  );
  const contents = Promise.all(files.map(copyOf));
  let latest = 0;

  async function assemble() {
    const body = new FormData();
    const query = { ...fixed };
    for (const content of await contents) body.append("file", content);
    for (const [name, value] of new FormData(settings)) {
      if (!(value instanceof File)) query[name] = value;
      else if (value.name) body.set(name, await copyOf(value));
    }
    return { body, query };
  }

  async function read() {
    const mine = ++latest;
    onRead();
    if (mine === 1) fill(outcome, loading(files.length > 1 ? "Reading the files" : "Reading the file"));
    try {
      const upload = await assemble();
      const validation = await post(path, { ...upload, signal });
      if (mine !== latest) return;
      fill(outcome, summarise(validation));
      pointAtOptions([]);
      onRead(validation, upload);
    } catch (error) {
      if (mine !== latest) return;
      fill(outcome, faultList(error, files.length));
      pointAtOptions(error.faults ?? []);
    }
  }

  function pointAtOptions(faults) {
    for (const { name, parentElement } of adjust.querySelectorAll("[name]")) {
      const isNamed = faults.some(({ message }) => message.includes(`\`${name}\``));
      parentElement.classList.toggle("asked", isNamed);
      adjust.open ||= isNamed;
    }
  }

  read();
  return [outcome, settings];
}

function summary({ counts, reading, warnings: notices }) {
  return [
    figures([
      ["Bids", count(counts.bids)],
      ["Items", count(counts.items)],
      ["Bidders", count(counts.bidders)],
    ]),
    warnings(notices),
    reading && readingFacts(reading),
  ];
}
