// The answers given so far, and the buttons that take them back, save them and use saved ones.

import { h, named } from "../dom.js";
import { button } from "../ui/buttons.js";
import { icon } from "../ui/icons.js";
import { badge, notice, toast } from "../ui/states.js";
import { describe, roleKeptDespite } from "./answer-words.js";
import { answersIn, downloadAnswers, forget, remember, remembered } from "./saved-answers.js";

/** `kind` is that of the file, if it has one. `onChange` gets the answers that are to stand instead. */
export function answerList(answers, { plans, fileName, kind, isRead, onChange }) {
  if (!answers.length) {
    const memory = kind && remembered(kind);
    if (memory) return rememberedOffer(memory, plans, onChange);
    return !isRead && h("div", loadButton(onChange));
  }
  const takeBack = (answer) => onChange(answers.filter((other) => other !== answer));
  const save = () => {
    downloadAnswers(answers, fileName);
    if (kind && remember(kind, fileName, answers))
      toast("Saved. This browser will also offer them for a sheet with the same headers.");
  };
  return h(
    "section.answers",
    { "aria-label": "Your answers" },
    h("h3", "Your answers"),
    listed(answers, plans, { isRead, takeBack }),
    answers.some(({ needsCheck }) => needsCheck) &&
      notice(
        "warn",
        "Some saved answers name a row or a column by its position. In this file, something else may stand there.",
      ),
    isRead && h("div", button([icon("download"), "Save for the next file"], save, ".compact")),
  );
}

function listed(answers, plans, { isRead, takeBack } = {}) {
  const line = (answer) => {
    const { topic, text } = describe(answer, plans);
    const kept = isRead && roleKeptDespite(answer, plans);
    const doubt = kept ? `Still read as ${kept}` : answer.needsCheck && "Check its position";
    const attributes = {
      type: "button",
      onclick: () => takeBack(answer),
      "aria-label": `Take back: ${topic}`,
    };
    return h(
      "li",
      h("div", h("small", named(topic)), named(text), doubt && badge("warn", doubt)),
      takeBack && h("button.link.small", attributes, "Take back"),
    );
  };
  return h("ul.answer-lines", answers.map(line));
}

/** They are never used unasked: the same headers may head a sale one day and a purchase the next. */
function rememberedOffer({ kind, fileName, answers }, plans, onChange) {
  const drop = () => {
    forget(kind);
    onChange([]);
  };
  return h(
    "section.answers",
    { "aria-label": "Saved answers" },
    h("h3", "Saved answers"),
    h("p.small.muted", "You saved these for ", named(fileName), ", which had the same headers."),
    listed(answers, plans),
    h(
      "div.row",
      button("Use these answers", () => onChange(answers), ".compact"),
      button("Forget them", drop, ".compact.quiet"),
    ),
  );
}

export function loadButton(onChange) {
  const onchange = async () => {
    const [file] = input.files;
    try {
      if (file) onChange(await answersIn(file));
    } catch (error) {
      toast(error.message);
    }
    input.value = "";
  };
  const input = h("input", { type: "file", accept: ".json", onchange });
  return button([icon("upload"), "Use a file of saved answers"], () => input.click(), ".compact");
}
