// Answers kept for the next file: as the JSON file that `--answers` takes, and in the browser.

import { saveAs } from "../api.js";
import { isReadOption } from "../read-options.js";
import { keep, recall } from "../storage.js";
import { answersFrom, isByPosition, optionsOf, ROLE_OPTIONS, roleEntries } from "./answers.js";

const MAX_REMEMBERED = 20;
const MAX_FILE_BYTES = 100_000;

export function downloadAnswers(answers, fileName) {
  const text = `${JSON.stringify(optionsOf(answers), null, 2)}\n`;
  const stem = fileName.replace(/(\.\w+)?(\.gz)?$/, "");
  saveAs(new Blob([text], { type: "application/json" }), `${stem}.answers.json`);
}

export async function answersIn(file) {
  const options = file.size <= MAX_FILE_BYTES ? parsed(await file.text()) : null;
  if (options?.constructor !== Object) throw new Error(`“${file.name}” is not a file of saved answers.`);
  // The command line also saves a `name`, which belongs to one auction and not to a kind of file.
  const given = Object.entries(options).filter(([name, value]) => name !== "name" && value !== null);
  const unknown = given.find(([name, value]) => !isReadOption(name) || typeof value === "object");
  if (unknown) throw new Error(`“${file.name}” is not a file of saved answers: it has “${unknown[0]}”.`);
  if (!given.length) throw new Error(`“${file.name}” has no answers in it.`);
  const answers = answersFrom(Object.fromEntries(given.map(([name, value]) => [name, String(value)])));
  return answers.map(forAnotherFile);
}

const forAnotherFile = (answer) => ({ ...answer, needsCheck: namesPosition(answer, ROLE_OPTIONS) });

const namesPosition = ({ options }, names) =>
  names.some((name) => roleEntries(options[name]).some((entry) => isByPosition(name, entry)));

/** Files are of one kind if their sheets have the same headers in the same order. Null if they have none. */
export function kindOf(plans) {
  const headers = plans.map((plan) => plan.columns.map(({ header }) => header));
  return headers.flat().some(Boolean) ? JSON.stringify(headers) : null;
}

/** The `answers` that were saved for this kind of file, and the `fileName` that they were given for. */
export const remembered = (kind) => allRemembered().find((memory) => memory.kind === kind);

/** Whether any was remembered. The same headers say nothing of what a row number holds, so those are not. */
export function remember(kind, fileName, answers) {
  const reusable = answers.filter((answer) => !namesPosition(answer, ["row_roles"])).map(forAnotherFile);
  forget(kind);
  if (reusable.length) store([{ kind, fileName, answers: reusable }, ...allRemembered()]);
  return Boolean(remembered(kind));
}

export const forget = (kind) => store(allRemembered().filter((memory) => memory.kind !== kind));

const allRemembered = () => parsed(recall("localStorage", "answers")) ?? [];

const store = (memories) =>
  keep("localStorage", "answers", JSON.stringify(memories.slice(0, MAX_REMEMBERED)));

function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
