// A bidder's bids in plain words, and sending them once it has seen how they were read.

import { get, post, postingOnce, remove } from "../api.js";
import { givenValue } from "../criteria.js";
import { h, named } from "../dom.js";
import { bidderTerms, ratedLot } from "../terms.js";
import { isTier, lotsCell, priceCell } from "../ui/bid-cells.js";
import { openDialog } from "../ui/dialog.js";
import { inCurrency } from "../ui/numbers.js";
import { toast, warnings } from "../ui/states.js";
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

/** A bid that is withdrawn already needs no more. */
export async function withdrawAll({ path }, bids) {
  const unlessGone = (error) => error.status === 404 || Promise.reject(error);
  for (const { id } of bids) await remove(`${path}/bids/${encodeURIComponent(id)}`).catch(unlessGone);
}

/** Whether typed bids were confirmed and sent. They take the place of the standing bids in `replaced`. */
export async function confirmAndSend(page, bids, { replaced = [], note } = {}) {
  const request = { json: { bids }, query: { replace: "same_id" } };
  const checked = await post(`${page.path}/validate`, request);
  const sentAgain = new Set(checked.bids.map(({ id }) => id));
  const stale = replaced.filter(({ id }) => !sentAgain.has(id));
  if (stale.length) checked.total = await totalWithout(page, replaced, bids);
  const send = sender(page);
  const action = async () => {
    // In this order, a failure half way leaves no price standing that the bidder has given up.
    await withdrawAll(page, stale);
    if (bids.length) await send(request);
  };
  return openDialog({ title: "Send these bids?", body: [note, asRead(page, checked)], verb: "Send", action });
}

/** The service would count bids that are about to be withdrawn, so it is asked about all the others. */
async function totalWithout({ auction, bids: standing, path }, replaced, bids) {
  const gone = new Set(replaced.map(({ id }) => id));
  // A bid that the auctioneer entered may have other values than those asked for. They change no total.
  const asked = (bid) =>
    Object.fromEntries(auction.criteria.map(({ name }) => [name, givenValue(bid, name) ?? 0]));
  const kept = standing
    .filter(({ id, price }) => !gone.has(id) && price !== null)
    .map((bid) => ({ ...bid, values: asked(bid) }));
  const request = { json: { bids: [...kept, ...bids] }, query: { replace: "all" } };
  return (await post(`${path}/validate`, request)).total;
}

/** Whether the terms were confirmed and sent. */
export async function confirmAndState(page, terms) {
  const checked = await post(`${page.path}/validate`, { json: { bids: [], terms } });
  const action = async () => {
    await get(`${page.path}/terms`, { method: "PUT", json: terms });
    toast("Your terms are in. Keep the receipt.");
  };
  return openDialog({ title: "Send these terms?", body: asRead(page, checked), verb: "Send", action });
}
