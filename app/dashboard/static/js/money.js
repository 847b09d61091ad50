// Amounts are decimal strings. All arithmetic is on BigInt, so no digit is ever lost.

const placesOf = (amount) => amount.split(".")[1]?.length ?? 0;
export const mostPlaces = (amounts) => amounts.reduce((most, amount) => Math.max(most, placesOf(amount)), 0);

function toUnits(amount, places) {
  const [whole, fraction = ""] = amount.split(".");
  return BigInt(whole + fraction.padEnd(places, "0"));
}

/** `units` times ten to the power of minus `places`. */
export function fromUnits(units, places) {
  if (places <= 0) return String(units * 10n ** BigInt(-places));
  const digits = String(units < 0n ? -units : units).padStart(places + 1, "0");
  const fraction = digits.slice(-places).replace(/0+$/, "");
  return (units < 0n ? "-" : "") + digits.slice(0, -places) + (fraction && `.${fraction}`);
}

export function sum(amounts) {
  const places = mostPlaces(amounts);
  return fromUnits(
    amounts.reduce((total, amount) => total + toUnits(amount, places), 0n),
    places,
  );
}

export function subtract(left, right) {
  const places = mostPlaces([left, right]);
  return fromUnits(toUnits(left, places) - toUnits(right, places), places);
}

export const distance = (left, right) => subtract(left, right).replace("-", "");

export const times = (amount, whole) =>
  fromUnits(toUnits(amount, placesOf(amount)) * BigInt(whole), placesOf(amount));

export const product = (...amounts) =>
  fromUnits(
    amounts.reduce((all, amount) => all * toUnits(amount, placesOf(amount)), 1n),
    amounts.reduce((all, amount) => all + placesOf(amount), 0),
  );

/** As a BigInt, rounded up. The divisor is positive. */
export function quotientUp(dividend, divisor) {
  const [above, below] = [dividend, divisor].map((amount) =>
    toUnits(amount, mostPlaces([dividend, divisor])),
  );
  return above / below + (above % below > 0n ? 1n : 0n);
}

/** -1, 0 or 1. */
export function compare(left, right) {
  const difference = subtract(left, right);
  return difference === "0" ? 0 : difference.startsWith("-") ? -1 : 1;
}

function grouped(amount, places) {
  const [whole, fraction = ""] = amount.split(".");
  const decimals = fraction.padEnd(places, "0");
  return whole.replace(/\B(?=(\d{3})+$)/g, ",").replace("-", "−") + (decimals && `.${decimals}`);
}

/** Every digit, with thousands separators, and with two decimals or more if it has any. */
export const money = (amount) => grouped(amount, placesOf(amount) && 2);

/** A `money` that gives all of these amounts the same decimals, so that a column lines up. Nulls are skipped. */
export function moneyLike(amounts) {
  const most = mostPlaces(amounts.filter(Boolean));
  const places = most > 6 ? 2 : most && Math.max(most, 2);
  return (amount) => (places ? grouped(amount, places) : money(amount));
}

/** For an amount that nobody pays: four significant digits or two decimals, marked if rounded. */
export function roughly(amount) {
  if (amount.startsWith("-")) return roughly(amount.slice(1)).replace(/\d/, "−$&");
  const places = amount.startsWith("0.") ? amount.slice(2).search(/[1-9]/) + 4 : 2;
  const extra = placesOf(amount) - places;
  if (extra <= 0) return money(amount);
  const unit = 10n ** BigInt(extra);
  return `≈ ${grouped(fromUnits((toUnits(amount, places + extra) + unit / 2n) / unit, places), 2)}`;
}

/** How far `bound` is from a positive `value`, as a percentage of it. Rounded up, because it follows "at most". */
export function percentApart(value, bound) {
  const scale = mostPlaces([value, bound]);
  const base = toUnits(value, scale);
  const excess = toUnits(distance(value, bound), scale);
  const places = excess * 100n >= base ? 1 : 2;
  const units = (excess * 10n ** BigInt(places + 2) + base - 1n) / base;
  return `${grouped(fromUnits(units, places), 0)}%`;
}
