// Opening an auction.

import { postingOnce } from "../api.js";
import { DIRECTIONS } from "../direction.js";
import { h } from "../dom.js";
import { criteriaList } from "../ui/criteria.js";
import { openDialog } from "../ui/dialog.js";
import { checkbox, choices, field } from "../ui/fields.js";
import { toast } from "../ui/states.js";
import { inPageWords } from "../wording.js";
import { LANGUAGES } from "../words.js";
import { biddingFields } from "./bidding-fields.js";
import { deadlineField, LOT_LINES, lotsTypedIn } from "./fields.js";
import { lotSheetField } from "./lot-sheet.js";

const LOT_EXAMPLES = "north quay = 20000\nmooring * 12\n201 | Asphalt base * 120.5 t";

export async function createAuction() {
  const postOnce = postingOnce();
  const chosen = (choice) => choice.querySelector(":checked").value;
  const name = h("input", { required: true, autofocus: true });
  const items = h("textarea", { rows: 3, placeholder: LOT_EXAMPLES });
  const direction = choices("Kind", "direction", DIRECTIONS, "sell");
  const sheet = lotSheetField(
    () => chosen(direction),
    (hasSheet) => (typedLots.hidden = hasSheet),
  );
  direction.addEventListener("change", sheet.preview);
  const language = choices("A bidder may win", "language", LANGUAGES, "or");
  const deadline = deadlineField("Closes at", "Optional.");
  const currency = h("input", { placeholder: "EUR" });
  const sealed = checkbox("Sealed: no key sees a price until the close");
  // A live auction shows its leading bids, so it cannot be sealed.
  const bidding = biddingFields((kind) => (sealed.hidden = kind === "live"));
  const criteria = criteriaList([], { basis: "per unit", canAsk: true });
  const zeroPrices = checkbox("A price of 0 is an offer, and can win");
  const alternatives = checkbox("A bid that is worse than its reserve may still win");
  const typedLots = field(
    "Items for sale, or to buy",
    items,
    `${LOT_LINES} Leave it empty to accept bids on anything.`,
  );
  let created;
  const action = async () => {
    const query = {
      name: name.value.trim(),
      direction: chosen(direction),
      language: chosen(language),
      closes_at: deadline.value(),
      sealed: !sealed.hidden && sealed.control.checked,
      ...bidding.values(),
      currency: currency.value.trim(),
    };
    const terms = {
      criteria: criteria.values(),
      zero_prices: zeroPrices.control.checked ? "accept" : "ignore",
      reserves_are: alternatives.control.checked ? "alternatives" : "limits",
    };
    const request = sheet.request(terms) ?? { json: { ...terms, items: lotsTypedIn(items) } };
    created = await postOnce("auctions", { ...request, query: { ...query, ...request.query } });
  };
  const body = [
    field("Name", name),
    h("div.fields", direction, language),
    typedLots,
    sheet.elements,
    h(
      "div.fields.settings",
      deadline.element,
      field("Currency", currency, "Optional. Invited bidders are asked to bid in it."),
    ),
    bidding.elements,
    sealed,
    folded(
      "Weigh more than the price",
      h(
        "p.muted.small",
        "A criterion, such as lead time or quality, counts for the ranking and is not paid. Bidders see no weight, and a scenario can try others.",
      ),
      criteria,
    ),
    folded(
      "Prices of 0, and reserves",
      h("div.field", zeroPrices, h("small", "Otherwise it is taken as no bid.")),
      h(
        "div.field",
        alternatives,
        h(
          "small",
          "The reserve is then only what the lot is worth to you elsewhere. A discount or a rule may make such a bid worth having.",
        ),
      ),
    ),
  ];
  if (!(await openDialog({ title: "New auction", body, verb: "Open for bids", action }))) return;
  location.hash = `#/auctions/${created.id}`;
  // Going to another page clears the toast.
  if (created.warnings.length)
    addEventListener("hashchange", () => toast(inPageWords(created.warnings[0].message)), { once: true });
}

function folded(title, ...content) {
  const element = h("details", h("summary", title), h("div.flow", content));
  // The browser cannot point at a wrong field that is folded away.
  element.addEventListener("invalid", () => (element.open = true), { capture: true });
  return element;
}
