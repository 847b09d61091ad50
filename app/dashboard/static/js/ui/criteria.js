// Criteria as sentences: “Each 1 more counts as · 0.40 · per t · against a bid”.

import { isAsked, SIDES, weightParts } from "../criteria.js";
import { h, named } from "../dom.js";
import { entryList } from "./entries.js";
import { checkbox, menu } from "./fields.js";
import { numberInput, PRICE_FIELD, typedIn } from "./numbers.js";

/**
 * The element's `values()` are the criteria as the API takes them. `basis` follows a weight, as in "EUR per t".
 * Bidders can be asked for a value only if `canAsk`, before they bid.
 */
export function criteriaList(criteria, { basis, canAsk = false }) {
  return entryList("criterion", criteria, (criterion) => {
    const isFixed = criterion.name !== undefined;
    const name = h("input", {
      required: true,
      "aria-label": "Criterion's name",
      placeholder: canAsk ? "Its name, such as lead days" : "Its name, such as quality",
    });
    const [size, side] = weightParts(criterion.weight);
    const weight = numberInput(PRICE_FIELD, {
      "aria-label": "Weight",
      value: isFixed && size,
      placeholder: "0",
    });
    const sides = menu("Which way it counts", Object.entries(SIDES), side);
    const asked = checkbox("Ask bidders for it. Otherwise you score each bidder.", { checked: canAsk });
    const source = isAsked(criterion) ? "stated by the bidders" : "scored by you";
    const content = h(
      "div.criterion",
      { role: "group", "aria-label": criterion.name ?? "New criterion" },
      isFixed ? h("p", h("strong", named(criterion.name)), h("span.muted", `, ${source}`)) : name,
      h("div.sentence", "Each 1 more counts as", weight, named(basis), sides),
      canAsk && asked,
    );
    const value = () => ({
      name: criterion.name ?? name.value.trim(),
      weight: typedIn(weight) ? (sides.value === "favour" ? "-" : "") + typedIn(weight) : "0",
      from: isAsked(criterion) || asked.control.checked ? "bidder" : "auctioneer",
    });
    return { content, value, isFixed };
  });
}
