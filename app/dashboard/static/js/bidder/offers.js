// A bidder's bids in plain words, and sending them once it has seen how they were read.

import { get, post, postingOnce } from "../api.js";
import { binds } from "../bidding.js";
import { h, named } from "../dom.js";
import { bidderTerms, ratedLot } from "../terms.js";
import { isTier, lotsCell, priceCell } from "../ui/bid-cells.js";
import { openDialog } from "../ui/dialog.js";
import { inCurrency } from "../ui/numbers.js";
import { notice, toast, warnings } from "../ui/states.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { totalView } from "./total.js";

export const offerColumns = ({ auction, lots }) => [
  { title: "Lots", cell: (bid) => lotsCell(bid, lots) },
  {
    title: inCurrency("Price", auction),
    style: ".number",
    cell: (bid, bids) =>
      bid.price === null
        ? h("span.muted", { title: "It did not come with this link, so it shows after the close." }, "Sealed")
        : priceCell(bid, bids, { lots, currency: auction.currency }),
  },
];

export function bandsNote(bids) {
  const tiers = Map.groupBy(bids.filter(isTier), ratedLot);
  const chargesDiffer = (some) => some.some(({ fixed_charge }) => fixed_charge !== some[0].fixed_charge);
  const text =
    "A price for further units only is shown as that price for all units, plus a charge that makes up the difference.";
  return [...tiers.values()].some(chargesDiffer) && h("p.muted.small", text);
}

/** `checked` is the service's reading of what would be sent. */
export const asRead = (page, checked) => [
  warnings(checked.warnings),
  checked.bids.length > 0 && pagedTable(offerColumns(page), inMemory(checked.bids, 8)),
  bandsNote(checked.bids),
  checked.terms &&
    h("p", "Your terms will be: ", named(bidderTerms(checked.terms, page).join("; ") || "none"), "."),
  totalView(checked.total, page),
];

/** A function that posts bids, each request once. */
export function sender({ path }) {
  const postOnce = postingOnce();
  return async (request) => {
    await postOnce(`${path}/bids`, request);
    toast("Your bids are in. Keep the receipt.");
  };
}

export const bindingNotice = () =>
  notice("warn", h("p", h("strong", "Bids bind."), " Once sent, this cannot be withdrawn or made worse."));

/** Whether typed bids were confirmed and sent. They take the place of the standing bids in `replaced`. */
export async function confirmAndSend(page, bids, { replaced = [], note } = {}) {
  // What is to go is withdrawn in the request that brings its successors, so that a bid that binds can be replaced.
  const request = { json: { bids, withdraw: replaced.map(({ id }) => id) }, query: { replace: "same_id" } };
  const checked = await post(`${page.path}/validate`, request);
  const send = sender(page);
  const body = [note, asRead(page, checked), binds(page.auction) && bindingNotice()];
  return openDialog({ title: "Send these bids?", body, verb: "Send", action: () => send(request) });
}

/** Whether the terms were confirmed and sent. */
export async function confirmAndState(page, terms) {
  const checked = await post(`${page.path}/validate`, { json: { bids: [], terms } });
  const action = async () => {
    await get(`${page.path}/terms`, { method: "PUT", json: terms });
    toast("Your terms are in. Keep the receipt.");
  };
  return openDialog({
    title: "Send these terms?",
    body: [asRead(page, checked), binds(page.auction) && bindingNotice()],
    verb: "Send",
    action,
  });
}
