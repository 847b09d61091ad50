// The lots, with a rate to type for each.

import { binds } from "../bidding.js";
import { fill, h, named } from "../dom.js";
import { lotDetails, lotName } from "../lots.js";
import { button, form } from "../ui/buttons.js";
import { field } from "../ui/fields.js";
import { icon } from "../ui/icons.js";
import { numberInput, VALUE_FIELD } from "../ui/numbers.js";
import { card } from "../ui/parts.js";
import { searchableCard } from "../ui/searchable.js";
import { empty } from "../ui/states.js";
import { plural } from "../words.js";
import { addPackage } from "./package.js";
import { rateColumns } from "./rate-columns.js";
import { RateDraft } from "./rate-draft.js";

const PAGE = 25;

/** The element has `redraw()`, for when `page.bids` have changed. What is typed and not sent stays. */
export function ratesCard(page) {
  const { auction, signal, edits } = page;
  if (!auction.items.length) {
    const none = card({ title: "Lots" }, empty("list", "No lots are listed", "Send your bids as a file."));
    return Object.assign(none, { redraw: () => {} });
  }
  const draft = new RateDraft(page);
  const status = h("span.small", { role: "status" });
  const send = h("button.button.primary", "Review and send");
  const announce = () => {
    fill(
      status,
      edits.size
        ? h("strong", `${plural(edits.size, "change")} not sent yet`)
        : h("span.muted", "No unsent changes"),
    );
    send.disabled = !edits.size;
    actions.classList.toggle("unsent", edits.size > 0);
  };
  const redrawRows = () => {
    lots.list.redraw();
    announce();
  };
  const submit = async () => {
    await draft.reviewAndSend();
    await page.onChange();
  };
  const packaging = button(
    [icon("plus"), "Add a package"],
    async () => (await addPackage(page)) && page.onChange(),
  );
  const lots = searchableCard(
    { title: "Lots", text: instructions(auction, binds(auction)), label: "Filter lots", size: PAGE },
    rateColumns(page, draft, announce),
    auction.items,
    (lot) => [lotName(lot), ...lotDetails(lot)],
  );
  const actions = h("div.row.actions", packaging, h("div.row", status, send));
  lots.classList.add("rates");
  lots.append(form([commonValueFields(page, draft, redrawRows), lots.list], actions, submit));
  addEventListener("beforeunload", (event) => edits.size && event.preventDefault(), { signal });
  announce();
  return Object.assign(lots, {
    redraw() {
      draft.readStanding();
      redrawRows();
    },
  });
}

const instructions = ({ language, zero_prices, criteria }, isBinding) =>
  [
    isBinding
      ? "Type a better price over an old one, or bid on another lot."
      : "Type a price for each lot that you want to bid on.",
    criteria.length > 0 &&
      `Each bid also needs your ${criteria.map(({ name }) => `“${name}”`).join(" and ")}.`,
    language === "xor" ? "At most one of your bids can win." : "Any number of your bids can win.",
    zero_prices === "accept" && "A price of 0 is an offer, and can win.",
  ]
    .filter(Boolean)
    .join(" ");

function commonValueFields({ auction, commonValues }, draft, onEdit) {
  const one = ({ name }, at) => {
    const oninput = ({ target }) => {
      draft.giveAllLots(at, target.value.trim());
      onEdit();
    };
    return field(
      [named(name), ", for all lots"],
      numberInput(VALUE_FIELD, { value: commonValues[at], oninput }),
    );
  };
  return auction.items.length > 1 && h("div.common-values", auction.criteria.map(one));
}
