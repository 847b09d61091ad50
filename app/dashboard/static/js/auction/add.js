// The dialogs that add bids to an open auction. Each resolves to whether it did.

import { postingOnce } from "../api.js";
import { isAsked } from "../criteria.js";
import { h, named } from "../dom.js";
import { Lots, lotName } from "../lots.js";
import { openDialog } from "../ui/dialog.js";
import { field, linesOf } from "../ui/fields.js";
import { inCurrency } from "../ui/numbers.js";
import { chargeAndValueFields, quantityFields } from "../ui/offer-fields.js";
import { toast } from "../ui/states.js";
import { fileNames, uploadReview } from "../ui/upload.js";
import { plural } from "../words.js";
import { invitedBidders } from "./invitations.js";

const MAX_TOGGLES = 100;
const MAX_DESCRIBED_TOGGLES = 12;

function sender(auction) {
  const postOnce = postingOnce();
  return async (request) => {
    const { added, ids } = await postOnce(`auctions/${auction.id}/bids`, request);
    toast(added === 1 ? `Bid ${ids[0]} was added.` : `${plural(added, "bid")} were added.`);
  };
}

export const addBid = (auction) => bidDialog(auction, { title: "Add a bid", verb: "Add bid" });

/** A bid that is called out in the room. Names are not suggested on a board that hides them. */
export async function addFloorBid(auction, { suggestsNames }) {
  const names = suggestsNames ? await invitedBidders(`auctions/${auction.id}`) : [];
  const hint = "The bid binds this bidder, and shows on its page if it is invited.";
  return bidDialog(auction, { title: "Enter a floor bid", verb: "Enter the bid", names, hint });
}

function bidDialog(auction, { title, verb, names = [], hint }) {
  const send = sender(auction);
  const suggestions = h(
    "datalist",
    { id: "invited-bidders" },
    names.map((value) => h("option", { value })),
  );
  const bidder = h("input", { required: true, autofocus: true, autocomplete: "off", list: suggestions.id });
  const price = h("input", { required: true, inputmode: "decimal", placeholder: "1200.50" });
  const group = h("input");
  const items = itemsField(auction);
  const quantities = quantityFields(new Lots(auction.items));
  items.element.addEventListener("input", () => quantities.show(items.chosen()));
  const further = chargeAndValueFields(auction, (auction.criteria ?? []).filter(isAsked));
  const body = [
    field("Bidder", bidder, hint),
    suggestions,
    items.element,
    quantities,
    field(inCurrency("Price for all of them", auction), price),
    further.elements,
    auction.language === "or" &&
      field("Either-or group (optional)", group, "Of one bidder's bids in a group, at most one wins."),
  ];
  const action = () => {
    const bid = {
      bidder: bidder.value.trim(),
      items: quantities.items(items.chosen()),
      price: price.value,
      xor_groups: [group.value.trim()].filter(Boolean),
      ...further.value(),
    };
    return send({ json: { bids: [bid] } });
  };
  return openDialog({ title, body, verb, action });
}

function itemsField({ items, items_declared }) {
  if (!items_declared || items.length > MAX_TOGGLES) {
    const input = h("textarea", { required: true, rows: 3 });
    return { element: field("Items", input, "One a line."), chosen: () => linesOf(input) };
  }
  const label = (lot) => (items.length > MAX_DESCRIBED_TOGGLES ? lot.id : lotName(lot));
  const toggles = items.map((lot) =>
    h("label.toggle", { title: lot.description }, h("input", { type: "checkbox" }), named(label(lot))),
  );
  return {
    element: h("fieldset", h("legend", "Items"), h("div.row", toggles)),
    chosen: () => items.filter((_, index) => toggles[index].control.checked).map(({ id }) => id),
  };
}

/** `chosen` is a file, or a list of them. */
export function addFile(auction, chosen, signal) {
  const files = [chosen].flat();
  const send = sender(auction);
  let upload;
  const review = uploadReview(files, {
    signal,
    onRead: (_, valid) => (upload = valid),
    fixed: { direction: auction.direction },
  });
  const action = () =>
    upload ? send(upload) : Promise.reject(new Error("The file has not been read without problems yet."));
  return openDialog({
    title: "Add bids from a file",
    body: [h("p.muted", named(fileNames(files))), review],
    verb: "Add these bids",
    action,
  });
}
