// The rules of a scenario, each with what the last result said of it.

import { fill, h } from "../dom.js";
import { button, iconButton } from "../ui/buttons.js";
import { icon } from "../ui/icons.js";
import { badge, notice } from "../ui/states.js";
import { sentence } from "../words.js";
import { ruleSentence } from "./sentence.js";

const STARTERS = [
  ["Few winners", { limit: "winners", max: "3" }],
  ["A cap on each share", { limit: "units", per: "bidder", max: "40%" }],
  ["A second source", { limit: "winners", per: "item", min: "2" }],
  ["A smallest award", { limit: "spend", per: "bidder", min: "5%" }],
];

/** `last` has the job's `result` and the `format` of its money. The element has `value()`, which is null while the rules are as they came, and `showFaults(faults)`. */
export function ruleList(rules, known, last) {
  const list = h("ul.rules");
  const none = h("p.muted.small", "No rules: the best total wins, whoever gets what.");
  const rows = () => [...list.children];
  let isChanged = false;
  const changed = () => {
    isChanged = true;
    show();
  };
  const show = () => {
    none.hidden = rows().length > 0;
    clear.hidden = !none.hidden;
  };
  const row = (rule) => {
    const drop = () => {
      element.remove();
      changed();
      starters[0].focus();
    };
    const element = ruleRow(rule, known, last, drop);
    return element;
  };
  const add = (rule) => {
    list.append(row(rule));
    changed();
    list.lastChild.querySelector("[aria-label=Amount]").select();
  };
  const starters = STARTERS.map(([label, rule]) =>
    button([icon("plus"), label], () => add(rule), ".compact"),
  );
  const limitCriterion = () => {
    const [of] = known.criteria();
    if (!of) throw new Error("Add a criterion under “Weights” first.");
    add({ limit: "average", of, max: "10" });
  };
  starters.push(button([icon("plus"), "A limit on a criterion"], limitCriterion, ".compact"));
  const dropAll = () => {
    fill(list);
    changed();
    starters[0].focus();
  };
  const clear = button("Start from no rules", dropAll, ".compact.quiet");
  fill(list, rules.map(row));
  show();
  return Object.assign(h("div.flow", { oninput: changed }, list, none, h("div.row", starters, clear)), {
    value: () => (isChanged ? rows().map((element) => element.rule()) : null),
    showFaults(faults) {
      for (const [index, element] of rows().entries()) {
        element.showFaults(faults.filter(({ location }) => `${location}/`.startsWith(`/rules/${index}/`)));
      }
    },
  });
}

function ruleRow(rule, known, { result, format }, drop) {
  const words = ruleSentence(rule, known);
  const name = h("input", {
    "aria-label": "Rule's name",
    placeholder: "Named by its words",
    value: rule.name,
  });
  const isAtFault = result?.conflict?.rules.includes(rule.name);
  const verdict = h("span.row", isAtFault ? badge("bad", "In the conflict") : standing(rule, result, format));
  const problem = h("div");
  words.element.addEventListener("input", () => {
    // “Three carriers at most” must not go on to name a limit of two.
    if (name.value === rule.name) name.value = "";
    fill(verdict);
    element.classList.remove("at-fault");
  });
  const element = h(
    isAtFault ? "li.rule.at-fault" : "li.rule",
    h("div.rule-head", name, verdict, iconButton("trash", "Remove this rule", drop, ".compact")),
    words.element,
    problem,
  );
  return Object.assign(element, {
    rule: () => ({ name: name.value.trim() || undefined, ...words.value() }),
    showFaults: (faults) =>
      fill(
        problem,
        faults.length > 0 &&
          notice(
            "bad",
            faults.map(({ message }) => h("p", sentence(message))),
          ),
      ),
  });
}

function standing({ name }, result, format) {
  const outcome = result?.rules?.find((rule) => rule.name === name);
  if (!outcome) return null;
  if (!outcome.binding) return badge("plain", "Has room");
  const doubt = outcome.cost_exact === false ? ", not proven" : "";
  return badge("warn", outcome.cost === null ? "Binds" : `Costs ${format(outcome.cost)}${doubt}`);
}
