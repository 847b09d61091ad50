// The parts of a bid that a bidder's package and a bid that the auctioneer enters share.

import { fill, h, named } from "../dom.js";
import { isDivisible, lotName } from "../lots.js";
import { field } from "./fields.js";
import { inCurrency, numberInput, PRICE_FIELD, QUANTITY_FIELD, typedIn, VALUE_FIELD } from "./numbers.js";

/** The element has `show(ids)`, for the lots that are chosen, and `items(ids)`, which gives a bid's `items`. */
export function quantityFields(lots) {
  const [inputs, element] = [new Map(), h("div.package-lots")];
  const inputFor = (id) => {
    const attributes = {
      required: true,
      value: lots.get(id).quantity ?? 1,
      "aria-label": `Quantity of ${id}`,
    };
    if (!inputs.has(id)) inputs.set(id, numberInput(QUANTITY_FIELD, attributes));
    return inputs.get(id);
  };
  const line = (lot) => [named(lotName(lot)), inputFor(lot.id), h("span.muted", named(lot.unit || "units"))];
  const listed = (ids) => ids.map((id) => lots.get(id)).filter(isDivisible);
  return Object.assign(element, {
    show: (ids) => fill(element, listed(ids).map(line)),
    items: (ids) => Object.fromEntries(ids.map((id) => [id, typedIn(inputFor(id))])),
  });
}

/** A charge when buying, and a value for each of `criteria`. `value()` gives those keys of a bid. */
export function chargeAndValueFields(auction, criteria, initial = []) {
  const charge = numberInput(PRICE_FIELD);
  const inputs = criteria.map((_, at) => numberInput(VALUE_FIELD, { required: true, value: initial[at] }));
  return {
    elements: [
      auction.direction === "buy" &&
        field(inCurrency("Fixed charge", auction), charge, "Optional. Paid once, if this bid wins."),
      criteria.map(({ name }, at) => field(named(name), inputs[at], "For each unit.")),
    ],
    value: () => ({
      fixed_charge: typedIn(charge),
      values: Object.fromEntries(criteria.map(({ name }, at) => [name, typedIn(inputs[at])])),
    }),
  };
}
