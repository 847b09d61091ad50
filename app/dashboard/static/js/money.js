// Showing amounts, which are decimal strings. The service does all the arithmetic on them.

export const placesOf = (amount) => amount.split(".")[1]?.length ?? 0;
const mostPlaces = (amounts) => amounts.reduce((most, amount) => Math.max(most, placesOf(amount)), 0);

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

/** An object's decimals as BigInts, all times one power of ten, to compare them exactly. */
export function onOneScale(numbers) {
  const places = mostPlaces(Object.values(numbers).map(String));
  return Object.fromEntries(
    Object.entries(numbers).map(([key, number]) => [key, toUnits(String(number), places)]),
  );
}

/** -1, 0 or 1. */
export const signOf = (amount) => Math.sign(Number(amount));

function grouped(amount, places) {
  const [whole, fraction = ""] = amount.split(".");
  const decimals = fraction.padEnd(places, "0");
  return whole.replace(/\B(?=(\d{3})+$)/g, ",").replace("-", "−") + (decimals && `.${decimals}`);
}

/** Every digit, with thousands separators, and with two decimals or more if it has any. */
export const money = (amount) => grouped(amount, placesOf(amount) && 2);

/** A number that is no money, such as a quantity: every digit, with thousands separators. */
export const digits = (number) => grouped(String(number), 0);

// A file may name its currency by a sign, such as $, which stands for several.
const isCode = (currency) => /^[A-Z]{3}$/.test(currency);

/** A `money` with the decimals of a currency, if that is known, and with more where an amount has more. */
export function moneyIn(currency) {
  if (!isCode(currency)) return money;
  const { minimumFractionDigits } = new Intl.NumberFormat("en", {
    style: "currency",
    currency,
  }).resolvedOptions();
  return (amount) => grouped(amount, minimumFractionDigits);
}

/** Without a currency, all of these amounts get the same decimals, so that a column lines up. Nulls are skipped. */
export function moneyLike(amounts, currency) {
  if (isCode(currency)) return moneyIn(currency);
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
