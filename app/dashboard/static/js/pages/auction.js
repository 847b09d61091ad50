// One open auction: its bids, adding to them, and solving them.

import { download, get, listing, post, remove } from "../api.js";
import { addBid, addFile, addFloorBid } from "../auction/add.js";
import { amendAuction } from "../auction/amend.js";
import { bidTable, strikeById } from "../auction/bids.js";
import { invitationsCard } from "../auction/invitations.js";
import { mayHaveNextRound } from "../auction/next-round.js";
import { roundsCard } from "../auction/rounds.js";
import { solveCard } from "../auction/solve.js";
import { auctionBadge, isSealed } from "../auction/status.js";
import { biddersCard, criteriaCard, itemsCard, rulesCard, statedTermsCard } from "../auction/terms.js";
import { binds, isLive } from "../bidding.js";
import { aim } from "../direction.js";
import { fill, h } from "../dom.js";
import { Lots } from "../lots.js";
import { moneyIn } from "../money.js";
import { amendmentsCard } from "../ui/amendments.js";
import { announcedCard } from "../ui/announced.js";
import { button, iconButton } from "../ui/buttons.js";
import { confirmed } from "../ui/dialog.js";
import { dropzone } from "../ui/fields.js";
import { icon } from "../ui/icons.js";
import { JOB_COLUMNS, totalColumn } from "../ui/job-list.js";
import { card, heading } from "../ui/parts.js";
import { empty, notice } from "../ui/states.js";
import { keepFresh, pagedTable } from "../ui/table.js";
import { takingSeveral } from "../ui/upload.js";
import { auctionName, dotted, LANGUAGES, moment, size } from "../words.js";

// The auction comes with all its items, which past this is too much to fetch again and again.
const MAX_POLLED_ITEMS = 5000;

export async function auctionPage({ id, show, signal, reload }) {
  const path = `auctions/${id}`;
  const auction = await get(path, { signal });
  const isOpen = auction.status === "open";
  const view = { lots: new Lots(auction.items), format: moneyIn(auction.currency) };
  const summary = h("span", describe(auction));
  const refresh = async () => {
    // The tables show an outage themselves. Anything else, such as a deletion, takes the whole page.
    const latest = await get(path, { signal }).catch((error) => (error.mayPass ? null : {}));
    if (signal.aborted) return;
    if (latest && stageOf(latest) !== stageOf(auction)) return reload();
    if (latest) fill(summary, describe(latest));
    await refreshTables();
  };
  const refreshTables = () =>
    Promise.all([
      bids.refresh?.(),
      jobs.refresh(),
      invitations.refresh(),
      stated?.refresh(),
      rounds?.refresh(),
    ]);
  const bids = isSealed(auction)
    ? empty(
        "lock",
        "The bids are sealed",
        "They can be read and solved once the bidding has closed.",
        isOpen &&
          binds(auction) &&
          button("Strike a bid", async () => (await strikeById(auction)) && refresh()),
      )
    : bidTable(auction, { ...view, signal, onChange: refresh });
  const stated = isSealed(auction) ? null : statedTermsCard(auction, view, signal);
  const rounds = auction.round > 1 ? roundsCard(auction, view, signal) : null;
  const invitations = invitationsCard(auction, signal);
  const jobs = pagedTable(
    JOB_COLUMNS.with(-1, totalColumn(auction.currency)),
    listing(`${path}/jobs`, "jobs", { signal, limit: 5 }),
    () => h("p.muted.small", "It has not been solved yet."),
  );
  const adding = (dialog) => async (file) => (await dialog(auction, file, signal)) && refresh();
  const addButton = isLive(auction)
    ? button(
        [icon("plus"), "Floor bid"],
        adding(() => addFloorBid(auction, { suggestsNames: true })),
      )
    : button([icon("plus"), "Add a bid"], adding(addBid));
  show(
    heading({
      title: auctionName(auction),
      text: summary,
      back: { href: "#/auctions", label: "Open auctions" },
      status: auctionBadge(auction),
      actions: [
        isLive(auction) && h("a.button.primary", { href: `#/${path}/board` }, "Board"),
        isOpen && button("Amend", async () => (await amendAuction(auction)) && reload()),
        isOpen ? closeButton(auction, path, reload) : !auction.closing && recordButtons(auction),
        deleteButton(auction, path),
      ],
    }),
    auction.closing &&
      notice("info", h("p", "Uploads that arrived in time are still being read. They will count.")),
    mayHaveNextRound(auction) &&
      notice(
        "info",
        h(
          "p",
          `Round ${auction.round} has closed. Solve it. On the result, or on any scenario, you can then open the next round or publish the award.`,
        ),
      ),
    auction.award_job_id &&
      notice(
        "good",
        h(
          "p",
          h("a", { href: `#/jobs/${auction.award_job_id}` }, "The award"),
          ` was published on ${moment(auction.awarded_at)}. Each invited bidder sees its own part.`,
        ),
      ),
    h(
      "div.columns",
      h(
        "div.stack",
        rounds,
        invitations,
        card(
          {
            title: "Bids",
            text: `A bidder may win ${LANGUAGES[auction.language].label.toLowerCase()}.`,
            aside: isOpen && addButton,
          },
          bids.finder,
          bids,
          isOpen &&
            takingSeveral((onFile) => dropzone("Add bids from a file", onFile, ".slim"), adding(addFile)),
        ),
        stated,
        !isSealed(auction) && card({ title: "Jobs" }, jobs),
        criteriaCard(auction, view),
        rulesCard(auction, view),
        biddersCard(auction, view),
      ),
      h(
        "div.stack",
        !isSealed(auction) && solveCard(auction),
        announcedCard(auction, view.format),
        amendmentsCard(auction),
        itemsCard(auction),
      ),
    ),
  );
  const isDue = () =>
    auction.closing || (isOpen && auction.closes_at && new Date(auction.closes_at) < Date.now());
  keepFresh(
    () => (auction.items.length > MAX_POLLED_ITEMS && !isDue() ? refreshTables() : refresh()),
    signal,
  );
}

const stageOf = ({ status, closing, round, amendments }) =>
  [status, closing, round, amendments?.length].join();

const describe = ({ direction, counts, currency, created_at, closes_at, closed_at }) =>
  dotted(
    aim({ direction }),
    size(counts),
    currency,
    closed_at
      ? `closed ${moment(closed_at)}`
      : closes_at
        ? `closes ${moment(closes_at)}`
        : `opened ${moment(created_at)}`,
  );

const recordButtons = ({ id }) => [
  button([icon("download"), "Log"], () =>
    download(`auctions/${id}/log`, `log-${id.slice(0, 8)}.csv`, { format: "csv" }),
  ),
  button([icon("download"), "Archive"], () =>
    download(`auctions/${id}/archive`, `tender-${id.slice(0, 8)}.zip`),
  ),
];

function closeButton({ closes_at, bidding, round }, path, reload) {
  const hasRounds = bidding === "rounds";
  const text = [
    closes_at && `Bidders were told that they have until ${moment(closes_at)}. `,
    hasRounds
      ? "No bid can be added or changed until you open the next round."
      : "No bid can be added or withdrawn afterwards, and it cannot be opened again.",
  ];
  const [title, verb] = hasRounds
    ? [`Close round ${round}?`, "Close the round"]
    : ["Close the bidding?", "Close for good"];
  const close = () => confirmed(title, text, verb, () => post(`${path}/close`));
  return button(
    [icon("lock"), hasRounds ? `Close round ${round}` : "Close bidding"],
    async () => (await close()) && reload(),
  );
}

function deleteButton({ status }, path) {
  const text = [
    "Its bids and its log are removed for good. Jobs that were made from it stay.",
    status === "closed" && " To keep the record, download the archive first.",
  ];
  return iconButton("trash", "Delete this auction", async () => {
    if (await confirmed("Delete this auction?", text, "Delete auction", () => remove(path)))
      location.hash = "#/auctions";
  });
}
