// The rates that a bidder has typed and not yet sent, and sending them.

import { binds } from "../bidding.js";
import { h } from "../dom.js";
import { lotName } from "../lots.js";
import { chips } from "../ui/parts.js";
import { notice } from "../ui/states.js";
import { confirmAndSend } from "./offers.js";
import { standingRates, typedForm } from "./standing-rates.js";

const START_KEYS = { breaks: "min_quantity", bands: "above" };

/** It keeps what is typed in `page.edits` and `page.commonValues`, which outlast it. */
export class RateDraft {
  constructor(page) {
    this.page = page;
    this.readStanding();
    for (const id of page.edits.keys()) if (!this.standing.has(id)) page.edits.delete(id);
  }

  readStanding() {
    this.standing = standingRates(this.page);
  }

  sent(lot) {
    return typedForm(this.standing.get(lot.id), lot, this.page.auction.criteria);
  }

  typed(lot) {
    return this.page.edits.get(lot.id) ?? this.sent(lot);
  }

  change(lot, changes) {
    const typed = { ...this.typed(lot), ...changes };
    if (JSON.stringify(typed) === JSON.stringify(this.sent(lot))) this.page.edits.delete(lot.id);
    else this.page.edits.set(lot.id, typed);
  }

  /** Lots that get a price later take the value when they are sent. */
  giveAllLots(at, value) {
    this.page.commonValues[at] = value;
    for (const lot of this.page.auction.items) {
      const { price, values } = this.typed(lot);
      if (price) this.change(lot, { values: values.with(at, value || this.sent(lot).values[at]) });
    }
  }

  async reviewAndSend() {
    const { page } = this;
    const changes = [...page.edits].map(([id, typed]) => ({
      lot: page.lots.get(id),
      typed,
      tiers: this.standing.get(id).tiers,
    }));
    const priced = changes.filter(({ typed }) => typed.price);
    const cleared = changes.filter(({ typed }) => !typed.price);
    const unpriced = cleared.find(({ tiers }) => !tiers.length);
    if (unpriced) throw new Error(`“${lotName(unpriced.lot)}” has no price. Give it one, or clear its row.`);
    if (cleared.length && binds(page.auction)) {
      const [{ lot, tiers }] = cleared;
      throw new Error(`Your price for “${lotName(lot)}” binds. Keep it at ${tiers[0].price}, or improve it.`);
    }
    const note =
      cleared.length > 0 &&
      notice("warn", h("p", "Your price is withdrawn for ", chips(cleared.map(({ lot }) => lotName(lot)))));
    const bids = priced.map((change) => this.#asBid(change));
    const replaced = changes.flatMap(({ tiers }) => tiers);
    try {
      if (await confirmAndSend(page, bids, { replaced, note })) page.edits.clear();
    } catch (error) {
      for (const fault of error.faults ?? []) nameItsLot(fault, priced);
      throw error;
    }
  }

  #asBid({ lot, typed, tiers }) {
    const { auction, commonValues } = this.page;
    const value = ({ name }, at) => {
      const text = typed.values[at] || commonValues[at];
      if (!text) throw new Error(`“${lotName(lot)}” needs a value for “${name}”.`);
      return [name, text];
    };
    return {
      id: tiers[0]?.id,
      items: [lot.id],
      price: typed.price,
      min_quantity: typed.min_quantity || undefined,
      max_quantity: typed.max_quantity || lot.quantity,
      fixed_charge: typed.fixed_charge || undefined,
      values: Object.fromEntries(auction.criteria.map(value)),
      [typed.kind]: typed.breaks.map(({ start, price }) => ({ [START_KEYS[typed.kind]]: start, price })),
    };
  }
}

/** The lot may be on another page of the table. */
function nameItsLot(fault, priced) {
  const change = priced[fault.location.split("/")[2]];
  if (!change) return;
  const cause = fault.message
    .replace(/^(the bid on|bid) '.*?' (?=has|is)/, "it ")
    .replace(/the (m.._quantity) (?=\d)/, "$1 of ")
    .replace("min_quantity of", "a minimum of")
    .replace("max_quantity of", "a maximum of")
    .replace("min_quantity", "the fewest units")
    .replace("max_quantity", "the most");
  fault.message = `“${lotName(change.lot)}”: ${cause}`;
}
