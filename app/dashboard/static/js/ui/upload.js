// Files on their way in: the service reads them, and the user may adjust how, before anything is stored.

import { post } from "../api.js";
import { fill, h } from "../dom.js";
import { READ_OPTIONS } from "../read-options.js";
import { optionsIn } from "../wording.js";
import { count, plural } from "../words.js";
import { field } from "./fields.js";
import { figures } from "./parts.js";
import { faultList, readingFacts } from "./reading.js";
import { loading, warnings } from "./states.js";

function optionField([name, label, choices]) {
  const options = Object.entries({ "": "Automatic", ...choices }).map(([value, text]) =>
    h("option", { value }, text),
  );
  const control = choices ? h("select", { name }, options) : h("input", { name, placeholder: "Automatic" });
  return field(label, control);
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
  const offered = h("div.fields", { hidden: true });
  const adjust = h(
    "details",
    h("summary", "Adjust how it is read"),
    h("div.fields", READ_OPTIONS.filter(([name]) => !(name in fixed)).map(optionField)),
  );
  const settings = h(
    "form.flow.settings",
    { onchange: read, onsubmit: (event) => event.preventDefault() },
    offered,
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
      offerControls(
        [],
        [...validation.warnings.map(({ message }) => message), ...(validation.reading?.notes ?? [])],
      );
      onRead(validation, upload);
    } catch (error) {
      if (mine !== latest) return;
      fill(outcome, faultList(error, files.length));
      offerControls(
        (error.faults ?? []).map(({ message }) => message),
        [],
      );
    }
  }

  /** The controls that the messages speak of come out into view, and stay there. */
  function offerControls(faults, remarks) {
    const [asked, mentioned] = [faults.flatMap(optionsIn), remarks.flatMap(optionsIn)];
    for (const { name, parentElement } of settings.querySelectorAll("[name]")) {
      parentElement.classList.toggle("asked", asked.includes(name));
      const isNamed = asked.includes(name) || mentioned.includes(name);
      if (isNamed && adjust.contains(parentElement)) offered.append(parentElement);
    }
    offered.hidden = !offered.children.length;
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
