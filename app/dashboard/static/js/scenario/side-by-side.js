// Scenarios side by side. Each is {job, side, difference, shares, items}; the others are set against the first.

import { weightInWords } from "../criteria.js";
import { h, named } from "../dom.js";
import { inUnits, lotLabel, lotName, withAnyUnit } from "../lots.js";
import { digits, signOf } from "../money.js";
import { bidderLabel, hueAt } from "../result/holdings.js";
import { jobBadge } from "../ui/job-list.js";
import { card } from "../ui/parts.js";
import { searchableCard } from "../ui/searchable.js";
import { badge, empty } from "../ui/states.js";
import { table } from "../ui/table.js";
import { count, inNaturalOrder, jobName, plural } from "../words.js";

const NAMED = 12;
const OTHERS = "#c3c9c6";
const RULES_SHOWN = 8;

const jobLink = (job) => h("a", { href: `#/jobs/${job.id}` }, named(jobName(job)));
const signed = (amount, format) => (signOf(amount) > 0 ? "+" : "") + format(amount);

export function totalsCard(scenarios, view) {
  const { format, words, direction } = view;
  const better = direction === "buy" ? -1 : 1;
  const figure =
    (key, good, write = format) =>
    (scenario) => {
      const [value, change] = [scenario.side[key] ?? null, scenario.difference?.[key] ?? null];
      if (value === null) return "–";
      const order = change === null ? 0 : signOf(change);
      const tone = !good ? "plain" : order === good ? "good" : "warn";
      return [
        h("b", write(String(value))),
        order !== 0 && h(`small.change.${tone}`, signed(String(change), write)),
      ];
    };
  const differs = (key) => scenarios.some(({ side }) => side[key] !== side.total);
  const criteria = [
    ...new Set(scenarios.flatMap(({ side }) => (side.criteria ?? []).map(({ name }) => name))),
  ];
  const awarded = scenarios.filter(({ side }) => side.total !== null);
  const weights = ({ side }) => JSON.stringify(side.criteria?.map(({ name, weight }) => [name, weight]));
  const areWeightsAlike = new Set(awarded.map(weights)).size <= 1;
  const rows = [
    ["Outcome", ({ job }) => jobBadge(job)],
    [differs("payments") ? "Winning bids" : words.total, figure("total", better)],
    scenarios.some(({ side }) => (side.charges ?? "0") !== "0") && [
      "Of that, fixed charges",
      figure("charges", 0),
    ],
    differs("payments") && [words.pay, figure("payments", better)],
    scenarios.some(({ side }) => side.savings !== null) && [words.savings, figure("savings", 1)],
    criteria.length > 0 && ["Not paid: what criteria count against it", figure("penalty", 0)],
    ...criteria.map((name) => [["Average of ", named(name)], ({ side }) => criterionCell(side, name, view)]),
    differs("objective") && [
      criteria.length ? "Total for the ranking" : "With reserves and terms",
      figure("objective", areWeightsAlike ? better : 0),
    ],
    ["Winners", figure("winners", 0, (number) => count(Number(number)).replace("-", "−"))],
    ["Rules", (scenario) => conditions(scenario.job, format)],
  ];
  const columns = [
    { title: h("span.unseen", "Figure"), cell: ([label]) => h("span.muted", label) },
    ...scenarios.map((scenario) => ({ title: jobLink(scenario.job), cell: ([, cell]) => cell(scenario) })),
  ];
  const doubt = scenarios.some(({ side }) => side.status === "feasible");
  const text = [
    "Differences are from the first.",
    doubt && "One that is not proven best may explain some of them.",
    !areWeightsAlike && "The weights differ, so the totals for the ranking do not say which award is better.",
  ]
    .filter(Boolean)
    .join(" ");
  return card({ title: "In total", text }, h("div.side-by-side", table(columns, rows.filter(Boolean))));
}

function criterionCell({ criteria = [] }, name, view) {
  const criterion = criteria.find((one) => one.name === name);
  if (!criterion?.average) return "–";
  return [h("b", digits(criterion.average)), h("small", named(weightInWords(criterion, view)))];
}

function conditions({ result: { rules = [], conflict }, scenario }, format) {
  const line = ({ name, cost, cost_exact }) =>
    h(
      "li",
      named(name),
      cost !== null && h("small", `Costs ${format(cost)}`, cost_exact === false && ", not proven"),
    );
  const {
    exclude_bidders: bidders = [],
    exclude_bids: bids = [],
    reprice_bids: prices = {},
  } = scenario ?? {};
  const lines = [
    ...rules.slice(0, RULES_SHOWN).map(line),
    rules.length > RULES_SHOWN && h("li.muted", plural(rules.length - RULES_SHOWN, "more rule")),
    ...(conflict?.rules ?? [])
      .slice(0, RULES_SHOWN)
      .map((name) => h("li", named(name), h("div", badge("bad", "In the conflict")))),
    bidders.length > 0 &&
      h("li", "Without ", bidders.length > 3 ? plural(bidders.length, "bidder") : named(bidders.join(", "))),
    bids.length > 0 && h("li", `Without ${plural(bids.length, "bid")}`),
    Object.keys(prices).length > 0 && h("li", "With prices that were not bid"),
  ].filter(Boolean);
  return lines.length ? h("ul.conditions", lines) : h("span.muted", "None");
}

/** A Map from each bidder who wins anywhere to its {bidder, hue}, the largest first. */
export function coloured(scenarios) {
  const bidders = new Set(scenarios.flatMap(({ shares }) => [...shares.keys()]));
  return new Map([...bidders].map((bidder, rank) => [bidder, { bidder, hue: hueAt(rank) }]));
}

export function sharesCard(scenarios, { bidders, format, words, lots }) {
  if (!bidders.size) return null;
  const all = [...bidders.values()];
  const percent = (part) => `${part.toFixed(1)}%`;
  const bar = (scenario) => {
    const part = (holding) => scenario.shares.get(holding.bidder)?.percent ?? 0;
    const others = all.slice(NAMED).reduce((sum, holding) => sum + part(holding), 0);
    const parts = [
      ...all.slice(0, NAMED).map((one) => [one, part(one)]),
      [{ bidder: "Others", hue: OTHERS }, others],
    ];
    const segment = ([{ bidder, hue }, amount]) =>
      amount > 0 &&
      h(
        "i",
        {
          title: `${bidder}: ${percent(amount)}`,
          style: { "--hue": hue, "flex-grow": 10 * amount },
        },
        h("span", percent(amount), hue === OTHERS && " others"),
      );
    return [
      h("span", named(jobName(scenario.job))),
      scenario.shares.size
        ? h("div.share-bar", { "aria-hidden": "true" }, parts.map(segment))
        : h("span.muted", "Nothing is awarded"),
    ];
  };
  const cell =
    (scenario) =>
    ({ bidder }) => {
      const share = scenario.shares.get(bidder);
      return share
        ? [
            format(share.total),
            h("small", percent(share.percent)),
            h("small", named(inUnits(share.units, lots))),
          ]
        : "–";
    };
  const columns = [
    { title: words.bidder, cell: bidderLabel },
    ...scenarios.map((scenario) => ({
      title: named(jobName(scenario.job)),
      style: ".number",
      cell: cell(scenario),
    })),
  ];
  const noun = words.bidder.toLowerCase();
  const element = searchableCard(
    {
      title: `Each ${noun}'s share`,
      text: "Of the winning bids, after discounts and with charges.",
      label: `Filter ${noun}s`,
    },
    columns,
    all,
    ({ bidder }) => [bidder],
  );
  element.classList.add("side-by-side");
  element.firstChild.after(h("div.share-chart", scenarios.map(bar)));
  return element;
}

export function movesCard([base, ...rest], { bidders, words, lots }) {
  const others = rest.filter(({ side }) => side.total !== null);
  if (base.side.total === null || !others.length) return null;
  const noun = words.item.toLowerCase();
  const holders = (units, item) => {
    const entries = Object.entries(units);
    const entry = ([bidder, number]) =>
      h(
        "div.holder",
        bidderLabel(bidders.get(bidder)),
        " ",
        h("b", named(withAnyUnit(number, lots.get(item)))),
      );
    return entries.length
      ? [
          entries.slice(0, NAMED).map(entry),
          entries.length > NAMED && h("small", `${count(entries.length - NAMED)} more`),
        ]
      : h("span.muted", words.leftOver);
  };
  const changes = others.map(({ items }) => new Map(items.map((change) => [change.item, change])));
  const moved = new Map(changes.flatMap((some) => [...some]));
  const title = `${words.item}s that change hands`;
  if (!moved.size)
    return card({ title }, empty("check", `No ${noun} changes hands`, "Every unit has the same winner."));
  const columns = [
    { title: words.item, cell: ({ item }) => lotLabel(lots.get(item)) },
    { title: named(jobName(base.job)), cell: (change) => holders(change.base, change.item) },
    ...others.map(({ job }, index) => ({
      title: named(jobName(job)),
      cell: ({ item }) =>
        changes[index].has(item)
          ? holders(changes[index].get(item).other, item)
          : h("span.muted", "The same"),
    })),
  ];
  const element = searchableCard(
    {
      title,
      text: `${plural(moved.size, noun)}, with the units that each winner gets.`,
      label: `Filter ${noun}s`,
    },
    columns,
    [...moved.values()].sort((a, b) => inNaturalOrder(a.item, b.item)),
    ({ item, base: before }) => [
      lotName(lots.get(item)),
      ...Object.keys(before),
      ...changes.flatMap((some) => Object.keys(some.get(item)?.other ?? {})),
    ],
  );
  element.classList.add("side-by-side");
  return element;
}
