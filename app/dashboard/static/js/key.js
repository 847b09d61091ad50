// The API key: kept for this tab, or on this device if the user says so.

import { h } from "./dom.js";
import { keep, recall } from "./storage.js";
import { openDialog } from "./ui/dialog.js";
import { checkbox, field } from "./ui/fields.js";
import { notice } from "./ui/states.js";

let key = recall("sessionStorage", "key") ?? recall("localStorage", "key");
let asking = null;

export const currentKey = () => key;
export const forgetKey = () => setKey(null, false);

function setKey(value, onDevice) {
  key = value;
  keep("sessionStorage", "key", value);
  keep("localStorage", "key", onDevice && value);
}

/** Whether the user changed the key. Requests that are refused together share one dialog. */
export function askForKey(wasRefused = false) {
  asking ??= keyDialog(wasRefused).finally(() => (asking = null));
  return asking;
}

function keyDialog(wasRefused) {
  const input = h("input", {
    type: "password",
    name: "key",
    required: true,
    autofocus: true,
    autocomplete: "off",
    placeholder: "bp_…",
    pattern: "\\s*[!-~]+\\s*",
  });
  const remember = checkbox("Remember it on this device");
  const forget = (close) => {
    forgetKey();
    close(true);
  };
  return openDialog({
    title: "Enter your API key",
    body: [
      h(
        "p.muted",
        "Bids are sealed behind a key. Whoever runs this service makes one with ",
        h("code", "bidpack keys create"),
        ".",
      ),
      wasRefused && notice("bad", "That key is unknown or has been revoked."),
      field("API key", input),
      remember,
    ],
    extra:
      key &&
      ((close) =>
        h("button.button.quiet", { type: "button", onclick: () => forget(close) }, "Forget my key")),
    verb: "Use this key",
    action: () => setKey(input.value.trim(), remember.control.checked),
  });
}
