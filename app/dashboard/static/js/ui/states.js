// Badges, notices, and the loading, empty and error states.

import { h } from "../dom.js";
import { inPageWords } from "../wording.js";
import { plural, sentence } from "../words.js";
import { icon } from "./icons.js";

const ICONS = { good: "check", info: "info", plain: "info", warn: "alert", bad: "alert" };
const WARNINGS_SHOWN = 3;

/** A tone is "good", "info", "warn", "bad" or "plain". */
export const badge = (tone, ...content) => h(`span.badge.${tone}`, content);

export const notice = (tone, ...content) =>
  h(`div.notice.${tone}`, { role: tone === "bad" && "alert" }, icon(ICONS[tone]), h("div", content));

export const loading = (label = "Loading") =>
  h("div.loading", { role: "status" }, h("span.unseen", label), h("i"), h("i"), h("i"));

export const empty = (symbol, title, text, action) =>
  h("div.empty.plain", icon(symbol), h("h3", title), text && h("p", text), action);

/** In place of something that could not be loaded. */
export function failure(error, retry) {
  const again = (label) => h("button.button", { type: "button", onclick: retry }, label);
  if (error.status === 401) return empty("lock", "A key is needed", error.message, again("Enter a key"));
  if (error.status === 404) {
    const text = `${error.message} It may have been deleted, or belong to another key.`;
    return empty("search", "Not found", text, h("a.button", { href: "#/" }, "Start over"));
  }
  return h(
    "div.empty.bad",
    { role: "alert" },
    icon("alert"),
    h("h3", "That did not work"),
    h("p", error.message),
    again("Try again"),
  );
}

/** Under a form whose request was refused. */
export function refusal(error) {
  const causes = error.faults?.length
    ? error.faults.map((fault) => sentence(inPageWords(fault.message)))
    : [error.message];
  return notice(
    "bad",
    causes.slice(0, 10).map((cause) => h("p", cause)),
  );
}

export function warnings(notices) {
  if (!notices.length) return null;
  const lines = notices.map(({ message }) => h("p", sentence(inPageWords(message))));
  const rest = lines.splice(WARNINGS_SHOWN);
  return notice(
    "warn",
    lines,
    rest.length > 0 && h("details", h("summary", plural(rest.length, "more warning")), rest),
  );
}

let toastTimer;

export function toast(text) {
  const element = document.getElementById("toast");
  element.textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (element.textContent = ""), 5000);
}
