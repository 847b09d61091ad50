// A question about a file, with its answers as buttons.

import { h, named } from "../dom.js";
import { inPageWords } from "../wording.js";
import { sentence } from "../words.js";
import { QUOTED } from "./places.js";

// These options say what a row or a column is, which the buttons and the sheet beside them also do.
const SET_ON_THE_SHEET = /^(ignore_columns|\w+_column|\w+_roles)$/;

/** A message's `cause`, and any `advice` after it that offers more than the choices do. */
export function splitQuestion(message, choices) {
  // Users' text is masked, since it may hold the marks that are looked for.
  const masked = message.replace(new RegExp(`(?<!\\w)(?:${QUOTED})`, "g"), (text) => "x".repeat(text.length));
  const firstOption = masked.indexOf("`");
  const end = firstOption < 0 ? -1 : masked.lastIndexOf("; ", firstOption);
  if (end < 0) return { cause: message, advice: "" };
  const answered = choices.flatMap(({ options }) => Object.keys(options));
  const offersMore = [...masked.matchAll(/`(\w+)`/g)].some(
    ([, name]) => !answered.includes(name) && !SET_ON_THE_SHEET.test(name),
  );
  return { cause: message.slice(0, end), advice: offersMore ? message.slice(end + 2) : "" };
}

const inSentence = (text) => sentence(inPageWords(text)).replace(/(?<![.?])$/, ".");

/** No choice stands out or takes the focus, because a stray Enter must not pick a winner. */
export function question({ location, message }, choices, onChoose) {
  const { cause, advice } = splitQuestion(message, choices);
  const choiceButton = (choice) => {
    // The second click of a double click would land on the next question.
    const onclick = (event) => event.detail < 2 && onChoose(choice);
    return h("button.button.wrapping", { type: "button", onclick }, named(inPageWords(choice.label)));
  };
  return h(
    "section.question",
    { "aria-label": "Question" },
    h("h3", "Which is right?"),
    h("p", inSentence(cause)),
    location && h("p.small.muted", "See ", named(location), "."),
    h("div.question-choices", choices.map(choiceButton)),
    advice && h("p.small.muted", inSentence(advice)),
  );
}
