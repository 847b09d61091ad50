// The form of read options.

import { h } from "../dom.js";
import { isReadOption, OPTION_GROUPS } from "../read-options.js";
import { field } from "../ui/fields.js";
import { optionsIn } from "../wording.js";
import { ROLE_OPTIONS } from "./answers.js";

const HINTS = {
  exchange_rates: "What one unit of each is worth, as in USD=0.92, GBP=1.17",
  criteria: "Each header with its weight, as in Lead days=0.4, Quality=-1.5",
  column_roles: "As in Carriage=charge, F=ignore",
  row_roles: "As in Delivery=bidder_charge, 12=ignore",
};

function optionField([name, label, choices]) {
  const options = Object.entries({ "": "Automatic", ...choices }).map(([value, text]) =>
    h("option", { value }, text),
  );
  const control = choices ? h("select", { name }, options) : h("input", { name, placeholder: "Automatic" });
  return field(label, control, HINTS[name]);
}

/**
 * `onOption(name, value)` follows a change of a read option, and `onTerm()` one of any other field in `terms`.
 * The form comes in two parts: `element`, and `offered`, which belongs beside the messages.
 */
export function settingsForm({ terms, fixed, extra, onOption, onTerm }) {
  const groups = Object.entries(OPTION_GROUPS).map(([title, options]) => [
    h("h3", title),
    h("div.fields", options.filter(([name]) => !(name in fixed)).map(optionField)),
  ]);
  const adjust = h("details", h("summary", "Adjust how it is read"), h("div.flow", h("div", extra), groups));
  const onchange = ({ target }) =>
    isReadOption(target.name) ? onOption(target.name, target.value) : onTerm();
  // In a dialog this is a form within a form, and Enter must not submit the outer one.
  const onsubmit = (event) => {
    event.preventDefault();
    event.stopPropagation();
  };
  const offered = h("form.fields.offered", { hidden: true, onchange, onsubmit });
  const element = h("form.flow.settings", { onchange, onsubmit }, terms, adjust);
  const controls = [...element.querySelectorAll("[name]")].filter(({ name }) => isReadOption(name));

  function showOptions(options) {
    for (const control of controls) control.value = options[control.name] ?? "";
  }

  /** The controls that the messages speak of come out into view, and stay there. Roles are set on the sheet. */
  function offerControls(faults, remarks) {
    const [asked, mentioned] = [faults.flatMap(optionsIn), remarks.flatMap(optionsIn)];
    for (const { name, parentElement } of controls.filter(({ name }) => !ROLE_OPTIONS.includes(name))) {
      parentElement.classList.toggle("asked", asked.includes(name));
      const isNamed = asked.includes(name) || mentioned.includes(name);
      if (isNamed && adjust.contains(parentElement)) offered.append(parentElement);
    }
    offered.hidden = !offered.children.length;
  }

  const otherFields = () => [...new FormData(element)].filter(([name]) => !isReadOption(name));

  return { element, offered, showOptions, offerControls, otherFields };
}
