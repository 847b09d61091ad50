// The certificate's check, and how the result came about.

import { download } from "../api.js";
import { h } from "../dom.js";
import { passesStrict } from "../ui/assurance.js";
import { button } from "../ui/buttons.js";
import { icon } from "../ui/icons.js";
import { card, facts, sentences } from "../ui/parts.js";
import { readingFacts } from "../ui/reading.js";
import { badge } from "../ui/states.js";
import { duration, moment, RULES } from "../words.js";

const PROOFS = {
  prices: "By prices alone",
  search: "By exhaustive search",
  none: "None; only the bound",
};

const ASSURANCES = {
  proven: "Proven",
  claimed: "Claimed by the solver, not proven",
  not_claimed: "Not claimed",
};

export function certificateCard(job) {
  const { id, verification } = job;
  const { certificate, version, objective } = job.result;
  const [auction, result] = ["auction", "result"].map((name) => `${name}-${id.slice(0, 8)}.json`);
  const save = (label, part, filename) =>
    button([icon("download"), label], () => download(`jobs/${id}/${part}`, filename));
  const verdicts = [verification.optimality, verification.payments];
  const aside = !verification.valid
    ? badge("bad", "Not valid")
    : passesStrict(job)
      ? badge("good", icon("check"), "Verified")
      : badge("info", "Partly verified");
  const found = version > 1 ? "every quantity and rule kept" : "every item placed once";
  const text =
    verification.valid &&
    objective !== null &&
    `An independent check found ${found}, and every sum and bound exact.`;
  return card(
    { title: "Certificate", text, aside },
    sentences([...verification.errors, ...verification.notes]),
    facts([
      [objective === null ? "That there is no allocation" : "That it is the best", ASSURANCES[verdicts[0]]],
      ["That the payments follow the rule", objective !== null && ASSURANCES[verdicts[1]]],
    ]),
    h(
      "p.small.muted",
      "An auditor can repeat the check. That takes every bid, so keep the auction and the auditor's file from bidders.",
    ),
    h(
      "div.row",
      save("All for an auditor", "audit", `audit-${id.slice(0, 8)}.zip`),
      save("Auction", "auction", auction),
      save("Result", "result", result),
    ),
    h("code.muted", `bidpack verify ${auction} ${result}`),
    facts([["Auction's SHA-256", h("code", certificate.auction_sha256)]]),
  );
}

export function detailsCard({ id, finished_at, result: { stats, payments, certificate, reading } }) {
  return card(
    { title: "How it was solved" },
    facts([
      ["Proof", PROOFS[certificate.proof]],
      ["Time", `${duration(stats.seconds)} of ${duration(stats.time_limit)} allowed`],
      ["Payment rule", RULES[payments.rule].label],
      ["Algorithm", [h("code", stats.algorithm), `, seed ${stats.seed}`]],
      ["Finished", moment(finished_at)],
      ["Job", h("code", id)],
    ]),
    reading && h("details", h("summary", "How the file was read"), h("div.flow", readingFacts(reading))),
  );
}
