// Inviting bidders, and seeing who has bid.

import { download, get, post, remove } from "../api.js";
import { h, named } from "../dom.js";
import { button, iconButton } from "../ui/buttons.js";
import { confirmed, openDialog } from "../ui/dialog.js";
import { field, linesOf } from "../ui/fields.js";
import { icon } from "../ui/icons.js";
import { card } from "../ui/parts.js";
import { badge, empty, warnings } from "../ui/states.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { count, inNaturalOrder, moment } from "../words.js";

/** The element has `refresh()`. */
export function invitationsCard(auction, signal) {
  const path = `auctions/${auction.id}/invitations`;
  const revoke = async ({ id, bidder }) => {
    const text = ["The link for ", named(bidder), " stops working at once. Its bids stand."];
    if (await confirmed("Revoke this invitation?", text, "Revoke", () => remove(`${path}/${id}`)))
      await list.refresh();
  };
  const columns = [
    {
      title: "Bidder",
      cell: ({ bidder, last_bid_at, created_at }) => [
        named(bidder),
        h("small", last_bid_at ? `Last bid ${moment(last_bid_at)}` : `Invited ${moment(created_at)}`),
      ],
    },
    {
      title: "Status",
      cell: ({ revoked_at, bids }) =>
        revoked_at ? badge("plain", "Revoked") : bids ? badge("good", "Has bid") : badge("warn", "No bid"),
    },
    { title: "Bids", style: ".number", cell: ({ bids }) => count(bids) },
    {
      title: h("span.unseen", "Revoke"),
      style: ".tight",
      cell: (one) =>
        !one.revoked_at &&
        iconButton("cross", `Revoke the link for ${one.bidder}`, () => revoke(one), ".compact"),
    },
  ];
  const source = async (start) => inMemory((await get(path, { signal })).invitations)(start);
  const list = pagedTable(columns, source, () =>
    empty("key", "Nobody is invited yet", "Each bidder gets a link of its own, and sees only its own bids."),
  );
  const aside = h(
    "div.row",
    auction.items.length > 0 &&
      button([icon("download"), "Bid sheet"], () =>
        download(`auctions/${auction.id}/bid-sheet`, "bid-sheet.xlsx"),
      ),
    button([icon("plus"), "Invite bidders"], () => invite(path, auction).then(list.refresh)),
  );
  return Object.assign(card({ title: "Invitations", aside }, list), { refresh: list.refresh });
}

/** The names of those whose link works, in the auction at `path`. */
export async function invitedBidders(path) {
  const { invitations } = await get(`${path}/invitations`);
  const names = invitations.filter(({ revoked_at }) => !revoked_at).map(({ bidder }) => bidder);
  return [...new Set(names)].sort(inNaturalOrder);
}

async function invite(path, auction) {
  // Terms hold only for a bidder of exactly their name, so those names are offered.
  const invited = new Set((await get(path)).invitations.map(({ bidder }) => bidder));
  const listed = auction.bidders.map(({ id }) => id).filter((id) => !invited.has(id));
  const names = h("textarea", { rows: 5, required: true, autofocus: true }, listed.join("\n"));
  const made = [];
  const action = async () => {
    for (const bidder of new Set(linesOf(names))) {
      if (made.every((one) => one.bidder !== bidder)) made.push(await post(path, { json: { bidder } }));
    }
  };
  const body = field("Bidders", names, "One a line, spelt as in any terms and rules.");
  await openDialog({ title: "Invite bidders", body, verb: "Make the links", action });
  if (made.length) await showLinks(made);
}

function showLinks(made) {
  const entry = ({ bidder, token }) => {
    // From this page's own address, which is right under any proxy.
    const value = new URL(`bid#${token}`, location.href).href;
    const link = h("input", { value, readonly: true, onfocus: () => link.select() });
    const copy = async () => {
      link.select();
      // Without TLS there is no clipboard API.
      await (navigator.clipboard?.writeText(value) ?? document.execCommand("copy"));
      control.textContent = "Copied";
    };
    const control = button("Copy", copy);
    return h("div.with-button", field(named(bidder), link), control);
  };
  const body = [
    h(
      "p.muted",
      "Send each bidder its own link, by your own mail. Whoever holds one can bid in that name and read those bids. They are shown only now.",
    ),
    warnings(made[0].warnings),
    made.map(entry),
  ];
  return openDialog({ title: "The links", body, verb: "Done", action: () => {}, cancellable: false });
}
