// The part of a new auction's form that says how bids are taken, and what bidders are told.

import { BIDDING, FEEDBACK } from "../bidding.js";
import { h } from "../dom.js";
import { checkbox, choices, field } from "../ui/fields.js";
import { numberInput, typedIn } from "../ui/numbers.js";

const USUAL_FEEDBACK = { once: [], rounds: [], live: ["winning", "price_to_win"] };
const IMPROVEMENT_HINTS = {
  rounds: "Optional. From round 2, a changed price must be so much better than before.",
  live: "Optional. A bid must be so much better than the best on the same lots.",
};

/** `values()` gives the settings as a query takes them. `onChoice(bidding)` follows each change of kind. */
export function biddingFields(onChoice) {
  const kind = choices("Bidding", "bidding", BIDDING, "once");
  const chosen = () => kind.querySelector(":checked").value;
  const boxes = Object.entries(FEEDBACK).map(([name, { label, reveals }]) => {
    const box = checkbox(label, { value: name, "aria-describedby": `reveals-${name}` });
    return {
      input: box.control,
      element: h("div.field", box, h("small", { id: `reveals-${name}` }, reveals)),
    };
  });
  const improvement = numberInput(
    { pattern: "\\s*\\d+(\\.\\d+)?\\s*%?\\s*", title: "An amount such as 50, or a percentage such as 1%" },
    { placeholder: "50, or 1%" },
  );
  const extension = numberInput({ inputmode: "numeric", pattern: "\\s*\\d+\\s*", title: "Whole seconds" });
  const improvementField = field("Least improvement", improvement, IMPROVEMENT_HINTS.rounds);
  const extensionField = field(
    "Extend the close by (seconds)",
    extension,
    "Optional. A late bid moves the close to so long after it, for all lots.",
  );
  const settings = h(
    "div.flow",
    h(
      "fieldset",
      h("legend", "What a bidder is told of each of its bids"),
      h(
        "div.feedback-kinds",
        boxes.map(({ element }) => element),
      ),
    ),
    h("div.fields", improvementField, extensionField),
  );
  const showSettings = () => {
    const bidding = chosen();
    // A disabled field is not checked, so one that is hidden cannot block the form.
    settings.hidden = improvement.disabled = bidding === "once";
    extensionField.hidden = extension.disabled = bidding !== "live";
    improvementField.querySelector("small").textContent = IMPROVEMENT_HINTS[bidding] ?? "";
    for (const { input } of boxes) input.checked = USUAL_FEEDBACK[bidding].includes(input.value);
  };
  kind.classList.add("bidding-kinds");
  kind.addEventListener("change", () => {
    showSettings();
    onChoice(chosen());
  });
  showSettings();
  const values = () => {
    if (chosen() === "once") return {};
    const told = boxes.filter(({ input }) => input.checked).map(({ input }) => input.value);
    return {
      bidding: chosen(),
      // An empty value would be left out of the query, and so mean the default. A comma lists nothing.
      feedback: told.join(",") || ",",
      min_improvement: typedIn(improvement),
      extend_seconds: extension.disabled ? undefined : typedIn(extension),
    };
  };
  return { elements: [kind, settings], values };
}
