// The jobs of one auction, to choose from for a comparison.

import { listing } from "../api.js";
import { currencyOf } from "../direction.js";
import { h } from "../dom.js";
import { button } from "../ui/buttons.js";
import { icon } from "../ui/icons.js";
import { JOB_COLUMNS, totalColumn } from "../ui/job-list.js";
import { card } from "../ui/parts.js";
import { toast } from "../ui/states.js";
import { keepFresh, pagedTable } from "../ui/table.js";
import { jobName } from "../words.js";
import { startScenario } from "./editor.js";

export const MAX_COMPARED = 6;

export const comparisonLink = (base, ...others) => `#/jobs/${base}/compare?with=${others.join(",")}`;

export function scenariosCard(job, signal) {
  const chosen = new Set([job.scenario?.source_id, job.id].filter(Boolean));
  const tick = (other) =>
    h("input", {
      type: "checkbox",
      "aria-label": `Compare ${jobName(other)}`,
      checked: chosen.has(other.id),
      onchange: ({ target }) => chosen[target.checked ? "add" : "delete"](other.id),
    });
  const [name, outcome] = JOB_COLUMNS;
  const columns = [
    { title: h("span.unseen", "Compare"), style: ".tight", cell: tick },
    {
      title: "Scenario",
      cell: (other) => [
        name.cell(other)[0],
        other.id === job.id ? h("small", "This one") : name.cell(other)[2],
      ],
    },
    outcome,
    totalColumn(currencyOf(job.result)),
  ];
  const jobs = pagedTable(columns, listing(`jobs/${job.id}/jobs`, "jobs", { signal, limit: 8 }));
  keepFresh(jobs.refresh, signal);
  const compare = () => {
    if (chosen.size >= 2 && chosen.size <= MAX_COMPARED) location.hash = comparisonLink(...chosen);
    else toast(`Tick from 2 to ${MAX_COMPARED} scenarios to compare.`);
  };
  const { rules = [], conflict } = job.result;
  const shortcut = (label, json) => button(label, () => startScenario(job, json));
  const costs = { name: `${jobName(job).slice(0, 200)}, with costs`, options: { rule_costs: true } };
  return card(
    { title: "Scenarios", text: "Solve the same bids under other rules, and set the outcomes side by side." },
    jobs,
    h(
      "div.row",
      h("a.button.primary", { href: `#/jobs/${job.id}/scenario` }, icon("plus"), "New scenario"),
      (rules.length > 0 || conflict?.rules.length > 0) &&
        shortcut("Solve with no rules", { name: "No rules", rules: [] }),
      rules.some((rule) => rule.cost === null) && shortcut("What does each rule cost?", costs),
      button("Compare the ticked", compare),
    ),
  );
}
