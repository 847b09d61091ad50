// The columns of the table of lots, in which a bidder types its rates.

import { fill, h, named } from "../dom.js";
import { inUnits, isDivisible, lotDetails, lotLabel, perUnit, stepOf } from "../lots.js";
import { digits } from "../money.js";
import { inCurrency, numberInput, PRICE_FIELD, QUANTITY_FIELD, VALUE_FIELD } from "../ui/numbers.js";
import { count, dotted } from "../words.js";
import { breaksInWords, breaksLabel, editBreaks } from "./breaks.js";
import { feedbackLine, givesFeedback } from "./feedback.js";

/** `onEdit()` follows each change to `draft`. */
export function rateColumns(page, draft, onEdit) {
  const { auction, lots, commonValues } = page;
  const hasUnits = auction.items.some((lot) => lot.quantity !== 1 || lot.unit || isDivisible(lot));
  const canDivide = auction.items.some(isDivisible);

  /** `read(typed)` gives the field's text, and `write(text, typed)` the changes that new text makes. */
  const entry = (lot, { label, kind, placeholder, read, write, after }) => {
    const mark = () => input.classList.toggle("edited", input.value.trim() !== read(draft.sent(lot)));
    const oninput = () => {
      draft.change(lot, write(input.value.trim(), draft.typed(lot)));
      mark();
      onEdit();
    };
    const value = read(draft.typed(lot));
    const input = numberInput(kind, { value, placeholder, "aria-label": `${label}: ${lot.id}`, oninput });
    mark();
    // A phone has no room for the table's headings, so each field has its own.
    return [h("small.narrow", named(label)), input, after && h("small.wide", named(after))];
  };
  const column = (title, cell) => ({ title, style: ".number.entry", cell });
  const keyed = (key) => ({ read: (typed) => typed[key], write: (text) => ({ [key]: text }) });

  const priceTitle = (owner) => inCurrency(hasUnits ? `Price ${perUnit(owner)}` : "Price", auction);
  const price = column(named(priceTitle(lots)), (lot) =>
    entry(lot, {
      label: priceTitle(lot),
      kind: PRICE_FIELD,
      placeholder: "No bid",
      after: !lots.unit && lot.unit && perUnit(lot),
      ...keyed("price"),
    }),
  );
  const limit = (label, key, usual) =>
    column(
      label,
      (lot) =>
        isDivisible(lot) &&
        entry(lot, { label, kind: QUANTITY_FIELD, placeholder: usual(lot), ...keyed(key) }),
    );
  const value = ({ name }, at) =>
    column(named(name), (lot) =>
      entry(lot, {
        label: name,
        kind: VALUE_FIELD,
        placeholder: commonValues[at],
        read: ({ values }) => values[at],
        write: (text, { values }) => ({ values: values.with(at, text) }),
      }),
    );
  const lotCell = (lot) => {
    const { others, tiers } = draft.standing.get(lot.id);
    const facts = dotted(
      hasUnits && inUnits(lot.quantity, lot),
      lot.step && `in steps of ${digits(lot.step)}`,
      ...lotDetails(lot),
      (lot.reserve ?? "0") !== "0" && `reserve ${page.format(lot.reserve)}`,
      others > 0 && `in ${count(others)} more of your bids`,
    );
    // Each of several prices has feedback of its own, which the list of bids shows.
    const told = givesFeedback(auction) && tiers.length === 1 && feedbackLine(page, tiers[0]);
    return [lotLabel(lot), facts && h("small", named(facts)), told, breaksControl(lot, page, draft, onEdit)];
  };
  return [
    { title: "Lot", cell: lotCell },
    price,
    canDivide && limit("Fewest units", "min_quantity", stepOf),
    canDivide && limit("Most units", "max_quantity", ({ quantity }) => quantity),
    ...auction.criteria.map(value),
  ];
}

function breaksControl(lot, { auction, format }, draft, onEdit) {
  const label = breaksLabel(lot, auction);
  if (!label) return null;
  const summary = h("div");
  const summarise = () =>
    fill(
      summary,
      breaksInWords(draft.typed(lot), lot, format).map((text) => h("small.break", named(text))),
    );
  const onclick = () =>
    editBreaks(lot, draft.typed(lot), auction, (changes) => {
      draft.change(lot, changes);
      summarise();
      // The row is not drawn again, which would take the focus from this button.
      const price = summary.closest("tr")?.querySelector("input");
      if (price) Object.assign(price, { value: changes.price }).dispatchEvent(new Event("input"));
      onEdit();
    });
  summarise();
  return [
    summary,
    h("button.link.small", { type: "button", "aria-label": `${label}: ${lot.id}`, onclick }, label),
  ];
}
