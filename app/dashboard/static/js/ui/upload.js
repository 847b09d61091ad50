// A file on its way in: the service reads it, and the user may adjust how, before anything is stored.

import { post } from "../api.js";
import { fill, h } from "../dom.js";
import { count } from "../words.js";
import { field } from "./fields.js";
import { figures } from "./parts.js";
import { faultList, FORMATS, LAYOUTS, readingFacts } from "./reading.js";
import { loading, warnings } from "./states.js";

const READ_OPTIONS = [
  ["format", "Format", FORMATS],
  ["layout", "Layout", LAYOUTS],
  ["decimal_mark", "Decimal mark", { ".": "Point: 1,200.50", ",": "Comma: 1.200,50" }],
  ["price_column", "Column of prices"],
  ["items_column", "Column of items"],
  ["bidder_column", "Column of bidders"],
  ["id_column", "Column of bid ids"],
  ["xor_column", "Column of XOR groups"],
  ["ignore_columns", "Columns to leave out"],
  ["header", "Header row", { true: "There is one", false: "There is none" }],
  ["delimiter", "Between cells"],
  ["item_separator", "Between items"],
  ["encoding", "Text encoding"],
  ["sheet", "Sheet of bids"],
  ["reserves_sheet", "Sheet of reserves"],
  ["ignore_currency", "Mixed currencies", { true: "Take at face value" }],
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

/**
 * `onRead(validation, upload)` follows each reading, with nothing while there is no valid one. `upload` is the
 * `body` and `query` to post. `terms` are further fields: a `language`, or a file of `reserves`.
 */
export function uploadReview(file, { signal, onRead, terms }) {
  const outcome = h("div.flow");
  const adjust = h(
    "details",
    h("summary", "Adjust how it is read"),
    h("div.fields", READ_OPTIONS.map(optionField)),
  );
  const settings = h(
    "form.flow.settings",
    { onchange: read, onsubmit: (event) => event.preventDefault() },
    terms,
    adjust,
  );
  const content = copyOf(file);
  let latest = 0;

  async function assemble() {
    const { reserves, ...query } = Object.fromEntries(new FormData(settings));
    const body = new FormData();
    body.set("file", await content);
    if (reserves?.name) body.set("reserves", await copyOf(reserves));
    return { body, query };
  }

  async function read() {
    const mine = ++latest;
    onRead();
    if (mine === 1) fill(outcome, loading("Reading the file"));
    try {
      const upload = await assemble();
      const validation = await post("validate", { ...upload, signal });
      if (mine !== latest) return;
      fill(outcome, summary(validation));
      pointAtOptions([]);
      onRead(validation, upload);
    } catch (error) {
      if (mine !== latest) return;
      fill(outcome, faultList(error));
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
