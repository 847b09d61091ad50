// The price at which a losing bid would have matched the result. Touches no element.
//
// The bid is solved as required. That allocation breaks even at a price that its shortfall gives, but at that
// price another, which takes the bid more often, may do better still. So it is solved again there: Newton's
// method, as in Dinkelbach's. Prices are whole ticks better than the bid's own.

import { boundOf } from "../direction.js";
import { compare, fromUnits, mostPlaces, product, quotientUp, subtract, sum, times } from "../money.js";

const MAX_SOLVES = 12;

export const isOptimal = ({ status, gap }) => status === "optimal" && gap === 0;

/**
 * `reserve` is that of the bid's units, or null. `solveAt(price)` gives the result with the bid required.
 * Gives `first`, the first result; `enough`, a price that matches `base`; `short`, one that is proven not to;
 * `isExact` if they are a `tick` apart; and `isSteady` if a better price can never do worse.
 */
export async function breakEven({ bid, reserve, terms, rules }, base, solveAt) {
  const sign = base.direction === "buy" ? -1 : 1;
  const places = Math.max(
    2,
    mostPlaces([bid.price, reserve ?? "0", ...base.winners.map(({ price }) => price)]),
  );
  const tick = fromUnits(1n, places);
  const priceAt = (ticks) => sum([bid.price, times(fromUnits(ticks, places), sign)]);
  const ticksTo = (price) => quotientUp(times(subtract(price, bid.price), sign), tick);
  const behind = (objective) => times(subtract(base.objective, objective), sign);
  const isSteady = !terms?.discounts && rules.every(({ limit }) => limit !== "spend");
  // A bid of 0 never wins, nor one that is worse than its reserves.
  const most = sign < 0 ? ticksTo(tick) : null;
  const least = largest(0n, reserve === null ? 0n : ticksTo(reserve), sign > 0 ? ticksTo(tick) : 0n);
  const capped = (ticks) => (most !== null && ticks > most ? most : ticks);

  let [short, enough, first, ticks] = [least - 1n, null, null, least];
  for (let solves = 0; solves < MAX_SOLVES && short !== most; solves++) {
    const trial = await solveAt(priceAt(ticks));
    first ??= trial;
    if (trial.objective === null) break;
    const won = trial.winners.find((winner) => winner.bid === bid.id);
    const next = ticks + ticksToMakeUp(behind(trial.objective), trial, won, terms, tick);
    const isBehind = compare(behind(trial.objective), "0") > 0;
    const isSure = isBehind && boundOf(trial) !== null && compare(behind(boundOf(trial)), "0") > 0;
    if (!isBehind) enough = ticks;
    if (isSure) short = ticks;
    if (isSteady && capped(next) === next && (enough === null || next < enough))
      enough = largest(next, short + 1n);
    // No allocation takes the bid more often, so none breaks even sooner.
    if (isSteady && isBehind && isOptimal(trial) && won.quantity === (bid.max_quantity ?? 1))
      short = capped(next - 1n);
    if ((isBehind && !isSure) || enough === short + 1n) break;
    if (enough === null) ticks = capped(next);
    else ticks = next >= enough ? enough - 1n : next > short ? next : (short + enough) / 2n;
  }
  return {
    first,
    tick,
    isSteady,
    isBarred: least > 0n,
    isHopeless: short === most,
    isExact: enough === short + 1n,
    enough: enough === null ? null : priceAt(enough),
    short: short < 0n ? null : priceAt(short),
  };
}

const largest = (...numbers) => numbers.reduce((a, b) => (a > b ? a : b));

/** A tick counts each time that the bid is won, after its bidder's discount and adjustment. */
function ticksToMakeUp(shortfall, { winners, payments }, won, terms, tick) {
  const spend = sum(winners.filter(({ bidder }) => bidder === won.bidder).map(({ total }) => total));
  const discounted = payments.bidders.find(({ bidder }) => bidder === won.bidder).bid_total;
  const weight = sum(["100", terms?.adjust_percent ?? "0"]);
  return quotientUp(product(shortfall, spend, "100"), product(times(tick, won.quantity), discounted, weight));
}
