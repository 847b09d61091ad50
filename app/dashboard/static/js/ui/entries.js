// A list in a form, to which the user adds rows and from which it removes them.

import { h } from "../dom.js";
import { button, iconButton } from "./buttons.js";
import { icon } from "./icons.js";

/**
 * `row(entry)` gives a row's `content` and its `value()`; a new row's entry is `{}`. A row that `isFixed` stays.
 * The element has `values()`, and says `input` when a row comes or goes.
 */
export function entryList(noun, entries, row) {
  const list = h("ul.entries");
  const changed = () => element.dispatchEvent(new Event("input", { bubbles: true }));
  const item = (entry) => {
    const { content, value, isFixed } = row(entry);
    const drop = () => {
      line.remove();
      adding.focus();
      changed();
    };
    const line = h("li", content, !isFixed && iconButton("trash", `Remove this ${noun}`, drop));
    return Object.assign(line, { entry: value });
  };
  const add = () => {
    list.append(item({}));
    list.lastChild.querySelector("input").focus();
    changed();
  };
  const adding = button([icon("plus"), `Add a ${noun}`], add, ".compact");
  list.append(...entries.map(item));
  const element = h("div.flow", list, h("div", adding));
  return Object.assign(element, { values: () => [...list.children].map((line) => line.entry()) });
}
