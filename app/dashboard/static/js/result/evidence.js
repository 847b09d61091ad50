// The certificate's check, and how the result came about.

import { download } from "../api.js";
import { h } from "../dom.js";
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

export function certificateCard({ id, verification, result: { certificate, version, objective } }) {
  const [auction, result] = ["auction", "result"].map((name) => `${name}-${id.slice(0, 8)}.json`);
  const save = (label, part, filename) =>
    button([icon("download"), label], () => download(`jobs/${id}/${part}`, filename));
  const aside = verification.valid ? badge("good", icon("check"), "Verified") : badge("bad", "Not valid");
  const found = version > 1 ? "every quantity and rule kept" : "every item placed once";
  const text =
    verification.valid &&
    objective !== null &&
    `An independent check found ${found}, and every sum and bound exact.`;
  return card(
    { title: "Certificate", text, aside },
    sentences([...verification.errors, ...verification.notes]),
    h("p.small.muted", "Anyone can repeat the check with these two files. The first holds every bid."),
    h("div.row", save("Auction", "auction", auction), save("Result", "result", result)),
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
