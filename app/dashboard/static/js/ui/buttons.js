import { fill, h } from "../dom.js";
import { icon } from "./icons.js";
import { refusal, toast } from "./states.js";

/** Run `action` unless it is running already. Unlike `disabled`, being busy keeps the keyboard's focus. */
async function whileBusy(element, action, onError) {
  if (element.ariaBusy) return;
  element.ariaBusy = "true";
  try {
    await action();
  } catch (error) {
    if (error.name !== "AbortError") onError(error);
  } finally {
    element.ariaBusy = null;
  }
}

/** `style` is classes, as in ".primary". If `action` fails, a toast says why. */
export function button(content, action, style = "") {
  const onclick = () => whileBusy(element, action, (error) => toast(error.message));
  const element = h(`button.button${style}`, { type: "button", onclick }, content);
  return element;
}

export function iconButton(symbol, label, action, style = "") {
  return Object.assign(button(icon(symbol), action, `.quiet${style}`), { title: label, ariaLabel: label });
}

/** A form that shows why `action` failed above its buttons. `action` gets the button that was pressed. */
export function form(content, buttons, action) {
  const problem = h("div.problem");
  const onsubmit = (event) => {
    event.preventDefault();
    fill(problem);
    whileBusy(
      event.submitter,
      () => action(event.submitter),
      (error) => fill(problem, refusal(error)).scrollIntoView({ block: "nearest" }),
    );
  };
  return h("form.flow", { onsubmit }, content, problem, buttons);
}
