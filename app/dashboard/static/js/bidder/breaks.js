// The price breaks and the charge of one rate.

import { h, named } from "../dom.js";
import { inUnits, isDivisible, lotName, perUnit } from "../lots.js";
import { openDialog } from "../ui/dialog.js";
import { entryList } from "../ui/entries.js";
import { choices, field } from "../ui/fields.js";
import { inCurrency, numberInput, PRICE_FIELD, QUANTITY_FIELD } from "../ui/numbers.js";

const KINDS = {
  breaks: { label: "All units", hint: "Once that quantity is reached, every unit has the new price." },
  bands: { label: "Further units only", hint: "The units up to that quantity keep their price." },
};
const STARTS = { breaks: "From", bands: "Above" };

/** What a lot's row says of them. Nothing if there are none. */
export function breaksInWords({ kind, breaks, fixed_charge }, lot, format) {
  const one = ({ start, price }) =>
    kind === "bands"
      ? `${format(price)} for what is above ${inUnits(start, lot)}`
      : `${format(price)} for all, from ${inUnits(start, lot)}`;
  return [...breaks.map(one), fixed_charge && `plus ${format(fixed_charge)} once`].filter(Boolean);
}

/** The label of the button that opens the dialog. Nothing if the lot can have neither. */
export function breaksLabel(lot, { direction }) {
  if (direction === "sell") return isDivisible(lot) && "Price breaks";
  return isDivisible(lot) ? "Price breaks or a charge" : "A charge";
}

/** Calls `onDone` with the fields of `typed` that the dialog sets. */
export function editBreaks(lot, typed, auction, onDone) {
  const isPurchase = auction.direction === "buy";
  const priceLabel = inCurrency(`Price ${perUnit(lot)}`, auction);
  const price = numberInput(PRICE_FIELD, { value: typed.price });
  const charge = numberInput(PRICE_FIELD, { value: typed.fixed_charge });
  const kinds = choices("The new price is for", "kind", KINDS, typed.kind);
  const kind = () => kinds.querySelector(":checked").value;
  const breaks = entryList("price break", typed.breaks, (entry) => {
    const start = numberInput(QUANTITY_FIELD, { required: true, value: entry.start });
    const rate = numberInput(PRICE_FIELD, { required: true, value: entry.price });
    const startLabel = [h("span.start", STARTS[kind()]), " (", named(lot.unit || "units"), ")"];
    return {
      content: h("div.pair", field(startLabel, start), field("New price", rate)),
      value: () => ({ start: start.value.trim(), price: rate.value.trim() }),
    };
  });
  const update = () => {
    kinds.hidden = !isPurchase || !breaks.values().length;
    for (const label of breaks.querySelectorAll(".start")) label.textContent = STARTS[kind()];
  };
  update();
  const body = [
    h("p.muted", named(`${lotName(lot)}, ${inUnits(lot.quantity, lot)}`)),
    field(priceLabel, price),
    isDivisible(lot) && h("div.flow", { oninput: update }, breaks, kinds),
    isPurchase &&
      field(
        inCurrency("Fixed charge", auction),
        charge,
        "Optional. Paid once if you win any of this lot, as for delivery.",
      ),
  ];
  const action = () =>
    onDone({
      price: price.value.trim(),
      fixed_charge: charge.value.trim(),
      kind: breaks.values().length ? kind() : "breaks",
      breaks: breaks.values(),
    });
  return openDialog({ title: breaksLabel(lot, auction), body, verb: "Done", action });
}
