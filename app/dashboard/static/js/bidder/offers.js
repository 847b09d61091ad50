// A bidder's bids in plain words, and sending them once it has seen how they were read.

import { post, postingOnce } from "../api.js";
import { h, named } from "../dom.js";
import { moneyLike } from "../money.js";
import { bundleNames, repeats, unitsOf } from "../terms.js";
import { openDialog } from "../ui/dialog.js";
import { chips } from "../ui/parts.js";
import { toast, warnings } from "../ui/states.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { sentence } from "../words.js";

export const PRICE_FIELD = {
  inputmode: "decimal",
  pattern: "\\s*\\d+(\\.\\d+)?\\s*",
  title: "A number such as 1200.50",
};
export const COUNT_FIELD = { inputmode: "numeric", pattern: "\\s*[1-9]\\d*\\s*", title: "A whole number" };

export const inCurrency = (label, { currency }) => (currency ? `${label} (${currency})` : label);

/** The lot that a bid prices by the unit, if it does. */
export function ratedLot({ items }) {
  const [[lot, units], other] = unitsOf(items);
  return units === 1 && !other ? lot : undefined;
}

export const offerColumns = (auction) => [
  {
    title: "Lots",
    cell: (bid) => [
      chips(bundleNames(bid.items)),
      repeats(bid) &&
        h("small", sentence(repeats(bid).replace("times", ratedLot(bid) === undefined ? "times" : "units"))),
      bid.xor_groups.length > 0 && h("small", "Only one can win of: ", named(bid.xor_groups.join(", "))),
    ],
  },
  {
    title: inCurrency("Price", auction),
    style: ".number",
    cell: (bid, bids) =>
      bid.price === null
        ? h("span.muted", { title: "It did not come with this link, so it shows after the close." }, "Sealed")
        : [
            moneyLike(bids.map(({ price }) => price))(bid.price),
            h("small", ratedLot(bid) !== undefined ? "a unit" : repeats(bid) ? "each time" : "for all"),
          ],
  },
];

export const asRead = (auction, checked) => [
  warnings(checked.warnings),
  checked.bids.length > 0 && pagedTable(offerColumns(auction), inMemory(checked.bids, 8)),
];

/** A function that posts bids, each request once. */
export function sender({ path }) {
  const postOnce = postingOnce();
  return async (request, replace) => {
    await postOnce(`${path}/bids`, { ...request, query: { ...request.query, replace } });
    toast("Your bids are in. Keep the receipt.");
  };
}

/** Whether typed bids were confirmed and sent. `before` is further work, and `note` says what that is. */
export async function confirmAndSend(page, bids, { note, before } = {}) {
  const checked = await post(`${page.path}/validate`, { json: { bids } });
  const send = sender(page);
  const action = async () => {
    await before?.();
    if (bids.length) await send({ json: { bids } }, "same_id");
  };
  const body = [asRead(page.auction, checked), note];
  return openDialog({ title: "Send these bids?", body, verb: "Send", action });
}
