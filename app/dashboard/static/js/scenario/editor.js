// Making a scenario of a job.

import { postingOnce } from "../api.js";
import { DIRECTIONS } from "../direction.js";
import { h } from "../dom.js";
import { Lots } from "../lots.js";
import { moneyIn } from "../money.js";
import { bidLots } from "../terms.js";
import { form } from "../ui/buttons.js";
import { field, solveFields } from "../ui/fields.js";
import { card } from "../ui/parts.js";
import { picker, pickerField } from "../ui/picker.js";
import { notice } from "../ui/states.js";
import { inPageWords } from "../wording.js";
import { dotted } from "../words.js";
import { ruleList } from "./rule-list.js";
import { weighingCard } from "./weighing.js";

export async function startScenario(job, json, postOnce = postingOnce()) {
  location.hash = `#/jobs/${(await postOnce(`jobs/${job.id}/jobs`, { json })).id}`;
}

/** `auction` is the job's own, in its JSON form. */
export function scenarioEditor(job, auction) {
  const postOnce = postingOnce();
  const view = {
    lots: new Lots(auction.items),
    format: moneyIn(auction.currency),
    words: DIRECTIONS[job.direction],
  };
  const weighing = weighingCard(auction, view);
  const known = { ...namesIn(auction, view), criteria: weighing.names };
  const rules = ruleList(auction.rules ?? [], known, { result: job.result, format: view.format });
  const lists = [
    ["exclude_bidders", `${view.words.bidder}s to leave out`, known.bidding],
    ["exclude_bids", "Bids to leave out", known.bid.names],
    ["require_bids", "Bids that must win", known.bid.names],
  ].map(([key, label, names]) => ({ key, label, element: picker(label, names) }));
  const name = h("input", { required: true, maxlength: 200, placeholder: "Three carriers" });
  const fields = solveFields({ ...job.options, item_shares: false, rule_costs: true });
  const submit = async () => {
    rules.showFaults([]);
    const json = {
      name: name.value.trim(),
      rules: rules.value(),
      ...weighing.changes(),
      options: fields.values(),
      ...Object.fromEntries(lists.map(({ key, element }) => [key, [...element.chosen]])),
    };
    await startScenario(job, json, postOnce).catch((error) => {
      rules.showFaults(error.faults ?? []);
      throw error;
    });
  };
  const conflict = job.result?.conflict;
  return form(
    [
      auction.criteria && weighing,
      card(
        { title: "Rules", text: "A limit for each winner holds only for those who win something there." },
        conflict && notice("warn", h("p", inPageWords(conflict.message))),
        rules,
      ),
      !auction.criteria && weighing,
      card(
        { title: "Bids" },
        h(
          "div.fields",
          lists.map(({ label, element }) => pickerField(label, element)),
        ),
      ),
      card(
        { title: "Solve it", text: "The job that you began with stays as it is." },
        field("Scenario's name", name),
        h("details", h("summary", "Time and payments"), fields.element),
      ),
    ],
    h("div.row.end", h("button.button.primary.large", "Solve the scenario")),
    submit,
  );
}

function namesIn({ items, bids, bidders = [] }, { lots, format, words }) {
  const tagsOf = (entries) => [...new Set(entries.flatMap((entry) => entry.tags ?? []))];
  const bidding = new Map(bids.map(({ bidder }) => [bidder]));
  const summary = (bid) => dotted(bid.bidder, bidLots(bid, lots).slice(0, 3).join("; "), format(bid.price));
  return {
    bidding,
    bidder: {
      noun: words.bidder.toLowerCase(),
      names: new Map([...bidding, ...bidders.map(({ id }) => [id])]),
      tags: tagsOf(bidders),
    },
    item: {
      noun: words.item.toLowerCase(),
      names: new Map(items.map((item) => [item.id ?? item, item.description])),
      tags: tagsOf(items),
    },
    bid: { names: new Map(bids.map((bid) => [bid.id, summary(bid)])) },
  };
}
