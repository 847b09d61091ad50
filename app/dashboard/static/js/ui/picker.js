// Choosing some of many names.

import { fill, h, named } from "../dom.js";
import { icon } from "./icons.js";

const SUGGESTED = 50;
let pickers = 0;

/** `names` is a Map to a hint for each. The element has `chosen`, a Set, and says `input` when that changes. */
export function picker(label, names, initial = []) {
  const chosen = new Set(initial);
  const [list, picked] = [h("datalist", { id: `names-${++pickers}` }), h("span.chips")];
  const suggest = () => {
    const [words, found] = [input.value.toLowerCase(), []];
    for (const [name, hint] of names) {
      if (!chosen.has(name) && `${name} ${hint ?? ""}`.toLowerCase().includes(words))
        found.push(h("option", { value: name }, hint));
      if (found.length === SUGGESTED) break;
    }
    fill(list, found);
  };
  const changed = () => {
    fill(picked, [...chosen].map(chip));
    element.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const drop = (name) => {
    chosen.delete(name);
    changed();
    input.focus();
  };
  const chip = (name) =>
    h(
      "button.chip",
      { type: "button", "aria-label": `Remove ${name}`, onclick: () => drop(name) },
      named(name),
      names.get(name) && h("span.muted", named(names.get(name))),
      icon("cross"),
    );
  // What is typed and matches nothing blocks the form, so that it cannot be left out unseen.
  const take = () => {
    if (!names.has(input.value)) return;
    chosen.add(input.value);
    input.value = "";
    input.setCustomValidity("");
    changed();
  };
  const oninput = (event) => {
    event.stopPropagation();
    input.setCustomValidity(input.value && "Choose one from the list.");
    // Typing “Lot 1” may be on the way to “Lot 12”; choosing it from the list is not.
    if (event.inputType === undefined || event.inputType === "insertReplacementText") take();
    suggest();
  };
  const onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    take();
    input.reportValidity();
  };
  const input = h("input", {
    list: list.id,
    "aria-label": label,
    placeholder: "Type to find",
    autocomplete: "off",
    onfocus: suggest,
    onchange: take,
    oninput,
    onkeydown,
  });
  fill(picked, [...chosen].map(chip));
  const element = h("div.picker", input, list, picked);
  return Object.assign(element, { chosen });
}

export const pickerField = (label, element) => h("div.field", h("span", label), element);
