// Files on their way in: the service reads them, and the user may adjust how, before anything is stored.

import { post } from "../api.js";
import { fill, h } from "../dom.js";
import { answerList, loadButton } from "../reading/answer-list.js";
import { optionsOf, withChoice, withOption, withRole } from "../reading/answers.js";
import { bidsAsRead, isArithmetic, summary } from "../reading/as-read.js";
import { question, splitQuestion } from "../reading/question.js";
import { kindOf } from "../reading/saved-answers.js";
import { settingsForm } from "../reading/settings.js";
import { sheetView } from "../reading/sheet-view.js";
import { inPageWords } from "../wording.js";
import { plural, sentence } from "../words.js";
import { faultList, readingFacts } from "./reading.js";
import { loading } from "./states.js";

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

const agreesWith = (fixed, { options }) =>
  Object.entries(options).every(([name, value]) => !(name in fixed) || String(fixed[name]) === String(value));

/**
 * `onRead(validation, upload)` follows each reading, with nothing while there is no valid one. `upload` is the
 * `body` and `query` to post. `terms` are further fields: a `language`, second files, or other parameters. `fixed` are read options
 * that the user cannot change. `path` does the reading, and `summarise` shows its reply.
 */
export function uploadReview(files, { signal, onRead, terms, fixed = {}, path = "validate", summarise }) {
  const outcome = h("div.flow.outcome", { tabindex: -1 });
  const given = h("div");
  const details = h("div.flow");
  const sheet = sheetView((...change) => answer(withRole(answers, ...change)));
  const settings = settingsForm({
    terms,
    fixed,
    extra: loadButton(answer),
    onOption: (name, value) => answer(withOption(answers, name, value)),
    onTerm: read,
  });
  const lead = h("div.flow", outcome, settings.offered, given);
  const element = h("div.review", { tabindex: -1 }, h("div.flow", lead, sheet.element, details));
  const contents = Promise.all(files.map(copyOf));
  let answers = [];
  let kind;
  let latest = 0;

  function answer(changed) {
    answers = changed.filter((one) => agreesWith(fixed, one));
    settings.showOptions(optionsOf(answers));
    read();
  }

  async function assemble() {
    const query = { ...optionsOf(answers), ...fixed };
    const body = new FormData();
    for (const content of await contents) body.append("file", content);
    for (const [name, value] of settings.otherFields()) {
      if (!(value instanceof File)) query[name] = value;
      else if (value.name) body.set(name, await copyOf(value));
    }
    return { body, query };
  }

  async function read() {
    const mine = ++latest;
    onRead();
    if (mine === 1) fill(outcome, loading(files.length > 1 ? "Reading the files" : "Reading the file"));
    // The buttons of the last reading are out of date until this one ends.
    for (const part of [outcome, given]) {
      if (part.contains(document.activeElement)) element.focus({ preventScroll: true });
      part.inert = mine > 1;
    }
    element.ariaBusy = "true";
    try {
      const upload = await assemble();
      const validation = await post(path, { ...upload, signal });
      if (mine !== latest) return;
      showReading(validation);
      onRead(validation, upload);
    } catch (error) {
      if (mine === latest) showStop(error);
    }
  }

  function showReading(validation) {
    const { warnings, reading, plans = [] } = validation;
    const marks = warnings
      .filter(isArithmetic)
      .map(({ message }) => ({ text: message, tone: "warn", note: message }));
    fill(outcome, summarise ? summarise(validation) : summary(validation, sheet.reveal));
    fill(
      details,
      !summarise && [bidsAsRead(validation), reading && [h("h3", "Details"), readingFacts(reading)]],
    );
    settings.offerControls([], [...warnings.map(({ message }) => message), ...(reading?.notes ?? [])]);
    showPlans(plans, marks, { isRead: true });
  }

  function showStop(error) {
    const choices = (error.choices ?? []).filter((choice) => agreesWith(fixed, choice));
    fill(details);
    if (choices.length) showQuestion(error, choices);
    else showFaults(error);
  }

  function showQuestion({ faults: [fault], plans }, choices) {
    const { cause, advice } = splitQuestion(fault.message, choices);
    const onChoose = (choice) => answer(withChoice(answers, choice));
    const mark = { text: fault.location, tone: "info", note: "The question is about this." };
    fill(outcome, question(fault, choices, onChoose));
    settings.offerControls([], [cause, advice]);
    showPlans(plans, [mark], { isRead: false });
  }

  function showFaults(error) {
    const { faults = [], plans = [] } = error;
    const messages = faults.map(({ message }) => message);
    const marks = faults.map(({ location, message }) => ({
      text: location,
      tone: "bad",
      note: sentence(inPageWords(message)),
    }));
    fill(outcome, faultList(error, files.length));
    settings.offerControls(messages, []);
    showPlans(plans, marks, { isRead: false });
  }

  function showPlans(plans, marks, { isRead }) {
    // Answers can change the headers, so a file's kind is that of its first reading.
    if (kind === undefined) kind = kindOf(plans);
    const wasOnSheet = sheet.element.contains(document.activeElement);
    fill(given, answerList(answers, { plans, kind, isRead, fileName: files[0].name, onChange: answer }));
    sheet.show(plans, marks);
    outcome.inert = given.inert = false;
    element.ariaBusy = null;
    if (marks.length && !(wasOnSheet && isRead)) sheet.scrollToPlace(marks[0].text);
    if (document.activeElement === element || (wasOnSheet && !isRead)) outcome.focus();
  }

  read();
  return [element, settings.element];
}
