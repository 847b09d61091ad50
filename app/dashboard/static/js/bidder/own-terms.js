// What a bidder states for all its bids together: its capacity, its fixed charge and its discounts.

import { binds, mayBid } from "../bidding.js";
import { h, named } from "../dom.js";
import { bidderTerms, hasCharge } from "../terms.js";
import { button } from "../ui/buttons.js";
import { keepOpen, openDialog } from "../ui/dialog.js";
import { entryList } from "../ui/entries.js";
import { field } from "../ui/fields.js";
import { inCurrency, numberInput, PRICE_FIELD, QUANTITY_FIELD, typedIn } from "../ui/numbers.js";
import { card, sentences } from "../ui/parts.js";
import { sentence } from "../words.js";
import { confirmAndState } from "./offers.js";
import { saveReceiptButton } from "./receipt.js";

export function termsCard(page) {
  const { terms, direction } = page.auction;
  const [stated, isOpen] = [bidderTerms(terms, page), mayBid(page.auction)];
  const hasAny = stated.length > 0 || terms.sealed;
  if (!isOpen && !hasAny) return null;
  const offered = direction === "buy" ? "a capacity, a fixed charge or discounts" : "the most that you take";
  const change = async () => (await editTerms(page)) && page.onChange();
  return card(
    {
      title: "Your terms",
      text: hasAny
        ? "They hold for all your bids together."
        : `You may state ${offered}, for all your bids together.`,
    },
    terms.sealed && h("p.muted.small", "They did not come with this link, so they show after the close."),
    sentences(stated.map((term) => named(sentence(term)))),
    h(
      "div.row",
      isOpen && button(hasAny ? "Change your terms" : "State your terms", change),
      terms.receipt && saveReceiptButton("Save their receipt", terms.receipt),
    ),
  );
}

function editTerms(page) {
  const { auction, lots } = page;
  const { terms } = auction;
  const capacity = numberInput(QUANTITY_FIELD, { value: terms.capacity, placeholder: "No limit" });
  const charge = numberInput(PRICE_FIELD, {
    value: hasCharge(terms) && terms.fixed_charge,
    placeholder: "None",
  });
  const discounts = entryList("discount", terms.discounts ?? [], (discount) => {
    const spend = numberInput(PRICE_FIELD, { required: true, value: discount.min_spend });
    const percent = numberInput(PRICE_FIELD, {
      required: true,
      value: discount.percent,
      title: "A number such as 2.5",
    });
    return {
      content: h(
        "div.pair",
        field(inCurrency("If you win at least", auction), spend),
        field("Percent off", percent),
      ),
      value: () => ({ min_spend: typedIn(spend), percent: typedIn(percent) }),
    };
  });
  const body = [
    binds(auction) &&
      page.bids.length > 0 &&
      h("p.muted", "Your bids bind, so your terms can only get better for the auctioneer."),
    terms.sealed && h("p.muted", "These replace the terms that came with another link."),
    field(
      named(`Capacity (${lots.unit || "units"})`),
      capacity,
      "The most that you win, of all lots added together.",
    ),
    auction.direction === "buy" && [
      field(inCurrency("Fixed charge", auction), charge, "Paid once, if you win anything."),
      h(
        "fieldset.field",
        h("legend", "Discounts"),
        h("small", "The highest that you reach comes off all your prices, but not off charges."),
        discounts,
      ),
    ],
  ];
  const action = async () => {
    const typed = {
      capacity: typedIn(capacity),
      fixed_charge: typedIn(charge),
      discounts: discounts.values(),
    };
    if (!(await confirmAndState(page, typed))) keepOpen();
  };
  return openDialog({ title: "Your terms", body, verb: "Review", action });
}
