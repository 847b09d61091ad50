import { h } from "../dom.js";
import { form } from "./buttons.js";

/** A modal form. Resolves to true once `action` has succeeded, and to false if the user backs out. */
export function openDialog({ title, body, verb, action, extra, dangerous = false, cancellable = true }) {
  return new Promise((resolve) => {
    const close = (done) => dialog.close(done ? "done" : "");
    const buttons = h(
      "div.row.end",
      extra?.(close),
      cancellable &&
        h("button.button", { type: "button", autofocus: dangerous, onclick: () => close(false) }, "Cancel"),
      h(`button.button.${dangerous ? "danger" : "primary"}`, verb),
    );
    const submit = async () => {
      await action();
      close(true);
    };
    const onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "done");
    };
    const dialog = h(
      "dialog",
      { "aria-label": title, onclose },
      form([h("h2", title), body], buttons, submit),
    );
    document.body.append(dialog);
    dialog.showModal();
  });
}

/** Called from a dialog's `action`, it leaves the dialog open and shows no error. */
export function keepOpen() {
  throw new DOMException("Go on editing", "AbortError");
}

/** Ask before something that cannot be undone. */
export const confirmed = (title, text, verb, action) =>
  openDialog({ title, body: h("p.muted", text), verb, action, dangerous: true });
