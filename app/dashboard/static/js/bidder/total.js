// What a bidder's bids come to, as the service works it out.

import { post } from "../api.js";
import { fill, h } from "../dom.js";
import { inCurrency } from "../ui/numbers.js";
import { figures } from "../ui/parts.js";
import { plural } from "../words.js";

export function totalView(sums, { auction, format }) {
  if (!sums?.lots) return null;
  const { lots, spend, discount, charges, total, alternatives, exceeds_capacity } = sums;
  const remarks = [
    `If you win all that you offer, on ${plural(lots, "lot")}.`,
    alternatives > 0 && `That leaves out ${plural(alternatives, "bid")} that cannot win beside the others.`,
    exceeds_capacity && "Your capacity lets you win only a part of it.",
  ];
  const isItemised = discount !== "0" || charges !== "0";
  return h(
    "div.own-total",
    { role: "group", "aria-label": "Your total" },
    figures([
      [inCurrency("Your total", auction), format(total)],
      isItemised && ["At your prices", format(spend)],
      discount !== "0" && ["Less your discount", format(discount)],
      charges !== "0" && ["Plus charges", format(charges)],
    ]),
    h("p.muted.small", remarks.filter(Boolean).join(" ")),
  );
}

/** Fills in once the service has answered. */
export function standingTotal(page) {
  const element = h("div");
  post(`${page.path}/validate`, { json: { bids: [] }, signal: page.signal }).then(
    ({ total }) => fill(element, totalView(total, page)),
    (error) => fill(element, h("p.muted.small", `Your total could not be worked out. ${error.message}`)),
  );
  return element;
}
