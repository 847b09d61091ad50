// Bidding live: pick lots, see the price to win, and bid.

import { post } from "../api.js";
import { fill, h, setText } from "../dom.js";
import { isDivisible, lotName, perUnit, stepOf } from "../lots.js";
import { unitsOf } from "../terms.js";
import { button, form } from "../ui/buttons.js";
import { openDialog } from "../ui/dialog.js";
import { field } from "../ui/fields.js";
import { inCurrency, numberInput, PRICE_FIELD, QUANTITY_FIELD, typedIn } from "../ui/numbers.js";
import { chargeAndValueFields, quantityFields } from "../ui/offer-fields.js";
import { card, chips } from "../ui/parts.js";
import { warnings } from "../ui/states.js";
import { table } from "../ui/table.js";
import { lotChoice } from "./lot-choice.js";
import { bindingNotice, offerColumns, sender } from "./offers.js";
import { givesQuotes, quoteView } from "./quote.js";
import { isReplaceable } from "./standing-rates.js";

export function liveBidCard(page) {
  const { auction } = page;
  const [choice, amounts] = [lotChoice(page), amountFields(page.lots)];
  const further = chargeAndValueFields(auction, auction.criteria, page.commonValues);
  const price = numberInput(PRICE_FIELD, { required: true });
  const [priceLabel, picked] = [h("bdi"), h("div.row")];
  const quote = givesQuotes(auction) && quoteView(page, price);
  const details = h("div.flow", amounts.element, h("div.fields", further.elements));
  const unpriced = () => ({ ...amounts.value(), ...further.value() });

  function askForQuote() {
    if (!quote) return;
    if (!choice.chosen().length) quote.clear("Pick one or more lots to see the price to win.");
    else if (details.querySelector(":invalid"))
      quote.clear("Fill in the fields above to see the price to win.");
    else quote.ask(unpriced());
  }
  function showChoice() {
    const ids = choice.chosen();
    amounts.show(ids);
    details.hidden = !ids.length || !details.querySelector("input");
    fill(picked, ids.length > 0 && [chips(ids.map((id) => lotName(page.lots.get(id)))), clear]);
    setText(priceLabel, inCurrency(`Your price ${amounts.basis()}`.trim(), auction));
    askForQuote();
  }
  function startAfresh() {
    choice.clear();
    price.value = "";
    showChoice();
  }
  async function submit() {
    if (!choice.chosen().length) throw new Error("Pick at least one lot.");
    if (!(await confirmAndBid(page, { ...unpriced(), price: typedIn(price) }))) return;
    startAfresh();
    await page.onChange();
  }

  const clear = button(
    "Clear",
    () => {
      startAfresh();
      choice.querySelector("input, textarea").focus();
    },
    ".quiet.compact",
  );
  choice.addEventListener("input", showChoice);
  details.addEventListener("input", askForQuote);
  showChoice();
  const text = [
    "Pick one lot, or several that you want only together.",
    auction.language === "xor" && " At most one of your bids can win.",
  ];
  const send = h("div.with-button", field(priceLabel, price), h("button.button.primary", "Review the bid"));
  return card({ title: "Place a bid", text }, form([choice, picked, details, quote], send, submit));
}

/** One lot that can be divided gets a rate, between two limits. Anything else gets one price for all. */
function amountFields(lots) {
  const [element, quantities] = [h("div"), quantityFields(lots)];
  const [fewest, most] = [0, 1].map(() => numberInput(QUANTITY_FIELD, { required: true }));
  let [chosen, rated] = [[], null];
  function show(ids) {
    const only = ids.length === 1 && lots.get(ids[0]);
    [chosen, rated] = [ids, only && isDivisible(only) ? only : null];
    quantities.show(ids);
    if (rated) [fewest.value, most.value] = [stepOf(rated), rated.quantity];
    if (rated) fill(element, h("div.pair", field("Fewest units", fewest), field("Most units", most)));
    else fill(element, quantities.firstChild && quantities);
  }
  const value = () =>
    rated
      ? { items: chosen, min_quantity: typedIn(fewest), max_quantity: typedIn(most) }
      : { items: quantities.items(chosen) };
  const basis = () => (rated ? perUnit(rated) : chosen.length > 1 ? "for all" : "");
  return { element, show, value, basis };
}

/** Resolves to whether the bid was confirmed and sent. */
async function confirmAndBid(page, bid) {
  const earlier = page.bids.find((standing) => isOutdoneBy(standing, bid, page));
  const request = { json: { bids: [{ ...bid, id: earlier?.id }] }, query: { replace: "same_id" } };
  const checked = await post(`${page.path}/validate`, request);
  const send = sender(page);
  const body = [
    warnings(checked.warnings),
    table(offerColumns(page), checked.bids),
    earlier && h("p.muted", `It takes the place of your bid of ${page.format(earlier.price)}.`),
    bindingNotice(),
  ];
  return openDialog({ title: "Place this bid?", body, verb: "Place the bid", action: () => send(request) });
}

/** Whether both are the same offer but for the price, and take a whole lot, so that only one could win. */
function isOutdoneBy(standing, bid, { auction, lots }) {
  if (!isReplaceable(standing, auction) || standing.xor_groups.length) return false;
  const isWhole = (id, units) => String(units) === String(lots.get(id).quantity ?? 1);
  const takesWholeLot = [...unitsOf(bid.items)].some(([id, units]) => isWhole(id, bid.max_quantity ?? units));
  return takesWholeLot && offerOf(standing) === offerOf(bid);
}

const offerOf = ({ items, min_quantity = 1, max_quantity = 1, fixed_charge = 0, values = {} }) =>
  JSON.stringify([
    [...unitsOf(items)].map(String).sort(),
    [min_quantity, max_quantity, fixed_charge].map(String),
    Object.entries(values).map(String).sort(),
  ]);
