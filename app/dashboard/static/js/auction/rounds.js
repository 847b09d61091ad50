// An auction round by round: what each would have come to, and who would have won.

import { get } from "../api.js";
import { DIRECTIONS } from "../direction.js";
import { fill, h, named } from "../dom.js";
import { feedbackProgress } from "../ui/feedback-progress.js";
import { inCurrency } from "../ui/numbers.js";
import { card, chips } from "../ui/parts.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { moment, plural } from "../words.js";

/** From the second round on. The element has `refresh()`. */
export function roundsCard(auction, { format }, signal) {
  const progress = h("div");
  const source = async (start) => {
    const listed = await get(`auctions/${auction.id}/rounds`, { signal });
    fill(progress, listed.progress ? feedbackProgress(listed.progress) : readyNote(auction));
    return inMemory(listed.rounds.toReversed(), 5)(start);
  };
  const share = ({ bidder, bids, total }) =>
    h("li", named(bidder), h("span.muted.amount", ` ${format(total)} with ${plural(bids, "bid")}`));
  const columns = [
    {
      title: "Round",
      cell: ({ round, job_id, closed_at }) => [
        h("a", { href: `#/jobs/${job_id}` }, `Round ${round}`),
        h("small", `Closed ${moment(closed_at)}`),
      ],
    },
    {
      title: "Winners",
      cell: ({ winners }) => (winners.length ? h("ul.round-winners", winners.map(share)) : "Nobody"),
    },
    {
      title: inCurrency(DIRECTIONS[auction.direction].total, auction),
      style: ".number.key-figure",
      cell: ({ total }) => (total === null ? "No award" : format(total)),
    },
  ];
  const list = pagedTable(columns, source, () => null);
  const element = card(
    { title: "Rounds", text: "The provisional award of each earlier round, newest first." },
    list,
    auction.shortlist && h("p.small", `The shortlist of round ${auction.round}: `, chips(auction.shortlist)),
    progress,
  );
  return Object.assign(element, { refresh: list.refresh });
}

const readyNote = ({ feedback, round }) =>
  feedback.length > 0 && h("p.muted.small", `The bidders' feedback on round ${round - 1} is complete.`);
