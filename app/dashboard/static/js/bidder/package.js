// One price for several lots together.

import { h } from "../dom.js";
import { inUnits } from "../lots.js";
import { keepOpen, openDialog } from "../ui/dialog.js";
import { field } from "../ui/fields.js";
import { inCurrency, numberInput, PRICE_FIELD } from "../ui/numbers.js";
import { chargeAndValueFields, quantityFields } from "../ui/offer-fields.js";
import { picker, pickerField } from "../ui/picker.js";
import { dotted } from "../words.js";
import { confirmAndSend } from "./offers.js";

/** Resolves to whether one was sent. */
export function addPackage(page) {
  const { auction } = page;
  const lots = picker(
    "Lots in the package",
    new Map(auction.items.map((lot) => [lot.id, dotted(lot.description, inUnits(lot.quantity, lot))])),
  );
  const quantities = quantityFields(page.lots);
  lots.addEventListener("input", () => quantities.show([...lots.chosen]));
  const price = numberInput(PRICE_FIELD, { required: true, placeholder: "1200.50" });
  const further = chargeAndValueFields(auction, auction.criteria, page.commonValues);
  const group = h("input");
  const body = [
    h("p.muted", "A package is won whole or not at all."),
    pickerField("Lots in the package", lots),
    quantities,
    field(inCurrency("Price for all of it", auction), price),
    further.elements,
    auction.language === "or" &&
      field("Either-or group", group, "Optional. Of your packages in one group, at most one wins."),
  ];
  const action = async () => {
    const bid = {
      items: quantities.items([...lots.chosen]),
      price: price.value,
      xor_groups: [group.value.trim()].filter(Boolean),
      ...further.value(),
    };
    if (!(await confirmAndSend(page, [bid]))) keepOpen();
  };
  return openDialog({ title: "Add a package", body, verb: "Review", action });
}
