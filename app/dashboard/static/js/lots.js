// Lots and their quantities in words. A quantity is an integer when it is whole, and otherwise a decimal string.

import { h, named } from "./dom.js";
import { digits, fromUnits, placesOf } from "./money.js";

/** An auction's lots by id. `get` also answers for a lot that is not listed. */
export class Lots {
  #byId;

  constructor(items = []) {
    this.#byId = new Map(items.map((lot) => [lot.id, lot]));
    const units = new Set(items.map(({ unit }) => unit));
    /** The unit of every lot, if they share one. */
    this.unit = units.size === 1 ? [...units][0] : undefined;
  }

  get(id) {
    return this.#byId.get(id) ?? { id };
  }
}

/** "201, Asphalt base" */
export const lotName = ({ id, description }) => (description ? `${id}, ${description}` : id);

/** For a cell of a table. */
export const lotLabel = ({ id, description }) => [
  named(id),
  description && h("p.description", named(description)),
];

export const lotDetails = ({ details = {} }) =>
  Object.entries(details)
    .filter(([, text]) => text)
    .map(([heading, text]) => `${heading}: ${text}`);

/** "120.5 t", or "40 units" */
export const inUnits = (quantity, { unit }) =>
  `${digits(quantity)} ${unit || (quantity === 1 ? "unit" : "units")}`;

/** "120.5 t", or "40" where a heading says what is counted. */
export const withAnyUnit = (quantity, lot) => (lot.unit ? inUnits(quantity, lot) : digits(quantity));

/** What follows a price: "per t", "per unit", "each". */
export const perUnit = ({ unit }) => (/^(each|ea)$/i.test(unit) ? "each" : `per ${unit || "unit"}`);

export const stepOf = ({ quantity = 1, step }) => String(step ?? fromUnits(1n, placesOf(String(quantity))));

export const isDivisible = (lot) => String(lot.quantity ?? 1) !== stepOf(lot);
