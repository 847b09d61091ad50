// One price for several lots together.

import { fill, h, named } from "../dom.js";
import { openDialog } from "../ui/dialog.js";
import { field } from "../ui/fields.js";
import { picker, pickerField } from "../ui/picker.js";
import { plural } from "../words.js";
import { COUNT_FIELD, confirmAndSend, inCurrency, PRICE_FIELD } from "./offers.js";

/** Resolves to whether one was sent. */
export function addPackage(page) {
  const { auction } = page;
  const quantities = new Map(auction.items.map(({ id, quantity }) => [id, quantity]));
  const lots = picker(
    "Lots in the package",
    new Map([...quantities].map(([id, units]) => [id, plural(units, "unit")])),
  );
  const [inputs, units] = [new Map(), h("div.package-lots")];
  const unitsOf = (id) => {
    const attributes = {
      ...COUNT_FIELD,
      required: true,
      value: quantities.get(id),
      "aria-label": `Units of ${id}`,
    };
    return inputs.get(id) ?? inputs.set(id, h("input", attributes)).get(id);
  };
  lots.addEventListener("input", () => {
    const divisible = [...lots.chosen].filter((id) => quantities.get(id) > 1);
    fill(
      units,
      divisible.map((id) => [h("span", "Units of ", named(id)), unitsOf(id)]),
    );
  });
  const price = h("input", { ...PRICE_FIELD, required: true, placeholder: "1200.50" });
  const group = h("input");
  const body = [
    h("p.muted", "A package is won whole or not at all."),
    pickerField("Lots in the package", lots),
    units,
    field(inCurrency("Price for all of it", auction), price),
    auction.language === "or" &&
      field("Either-or group", group, "Optional. Of your packages in one group, at most one wins."),
  ];
  const action = async () => {
    const bid = {
      items: Object.fromEntries([...lots.chosen].map((id) => [id, unitsOf(id).value.trim()])),
      price: price.value,
      xor_groups: [group.value.trim()].filter(Boolean),
    };
    if (!(await confirmAndSend(page, [bid]))) throw new DOMException("Go on editing", "AbortError");
  };
  return openDialog({ title: "Add a package", body, verb: "Review", action });
}
