// Making a scenario of a job.

import { postingOnce } from "../api.js";
import { DIRECTIONS } from "../direction.js";
import { h } from "../dom.js";
import { money } from "../money.js";
import { bundleNames } from "../terms.js";
import { form } from "../ui/buttons.js";
import { field, solveFields } from "../ui/fields.js";
import { card } from "../ui/parts.js";
import { picker, pickerField } from "../ui/picker.js";
import { notice } from "../ui/states.js";
import { inPageWords } from "../wording.js";
import { dotted } from "../words.js";
import { ruleList } from "./rule-list.js";

export async function startScenario(job, json, postOnce = postingOnce()) {
  location.hash = `#/jobs/${(await postOnce(`jobs/${job.id}/jobs`, { json })).id}`;
}

/** `auction` is the job's own, in its JSON form. */
export function scenarioEditor(job, auction) {
  const postOnce = postingOnce();
  const known = namesIn(auction, DIRECTIONS[job.direction]);
  const rules = ruleList(auction.rules ?? [], known, job.result);
  const lists = [
    ["exclude_bidders", `${DIRECTIONS[job.direction].bidder}s to leave out`, known.bidding],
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
      card(
        { title: "Rules", text: "A limit for each winner holds only for those who win something there." },
        conflict && notice("warn", h("p", inPageWords(conflict.message))),
        rules,
      ),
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

function namesIn({ items, bids, bidders = [] }, words) {
  const tagsOf = (entries) => [...new Set(entries.flatMap((entry) => entry.tags ?? []))];
  const bidding = new Map(bids.map(({ bidder }) => [bidder]));
  const summary = (bid) =>
    dotted(bid.bidder, bundleNames(bid.items).slice(0, 3).join(", "), money(bid.price));
  return {
    bidding,
    bidder: {
      noun: words.bidder.toLowerCase(),
      names: new Map([...bidding, ...bidders.map(({ id }) => [id])]),
      tags: tagsOf(bidders),
    },
    item: {
      noun: words.item.toLowerCase(),
      names: new Map(items.map((item) => [item.id ?? item])),
      tags: tagsOf(items),
    },
    bid: { names: new Map(bids.map((bid) => [bid.id, summary(bid)])) },
  };
}
