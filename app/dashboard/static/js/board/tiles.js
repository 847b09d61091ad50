// The board's lots. Each keeps its place, so that people in the room can find theirs.

import { fill, h, named } from "../dom.js";
import { inUnits, isDivisible, Lots, perUnit } from "../lots.js";
import { digits, moneyLike } from "../money.js";
import { ratedLot, unitsOf } from "../terms.js";
import { dotted } from "../words.js";

const MAX_COLUMNS = 10;
const HUES = [255, 55, 320, 145, 20, 205, 100, 285];

/** The element has `update(board)`. A tile is drawn again only if it changes, and then flashes. */
export function lotTiles(auction) {
  const [lots, tiles] = [new Lots(auction.items), new Map()];
  const element = h("ul.board-lots", { "aria-label": "Lots and their leading bids" });
  let hasBeenDrawn = false;

  function update({ leaders, open_lots }) {
    const format = moneyLike(
      leaders.map(({ price }) => price),
      auction.currency,
    );
    const [onLot, open] = [leadersByLot(auction, leaders, open_lots), new Set(open_lots)];
    for (const [id, leading] of onLot) {
      if (!tiles.has(id)) tiles.set(id, element.appendChild(h("li.board-lot")));
      const tile = tiles.get(id);
      const shown = JSON.stringify([leading, open.has(id), format("0")]);
      if (tile.shown === shown) continue;
      const prices = leading.map(({ price, quantity }) => [price, quantity]).join();
      drawTile(tile, lots.get(id), leading, { isOpen: open.has(id), format });
      if (hasBeenDrawn && tile.prices !== prices) tile.append(h("i.flash"));
      Object.assign(tile, { shown, prices });
    }
    for (const [id, tile] of tiles) {
      if (onLot.has(id)) continue;
      tile.remove();
      tiles.delete(id);
    }
    element.style.setProperty("--columns", columnsFor(tiles.size));
    hasBeenDrawn = true;
  }

  return Object.assign(element, { update });
}

/** As many as make the tiles fill a wide screen. */
const columnsFor = (tiles) => Math.max(1, Math.min(MAX_COLUMNS, tiles, Math.ceil(Math.sqrt(tiles * 1.6))));

/** A leader on several lots gets the number of its `package`. An auction need not list all of its lots. */
function leadersByLot({ items }, leaders, openLots) {
  const onLot = new Map([...items.map(({ id }) => id), ...openLots].map((id) => [id, []]));
  let packages = 0;
  for (const leader of leaders) {
    const ids = [...unitsOf(leader.items).keys()];
    const numbered = { ...leader, package: ids.length > 1 ? packages++ : null };
    for (const id of ids) onLot.set(id, [...(onLot.get(id) ?? []), numbered]);
  }
  return onLot;
}

function drawTile(tile, lot, leading, { isOpen, format }) {
  const about = dotted(lot.description, (isDivisible(lot) || lot.unit) && inUnits(lot.quantity ?? 1, lot));
  fill(
    tile,
    h("h2", named(lot.id), about && [" ", h("small", named(about))]),
    leading.map((leader) => leaderView(leader, lot, format)),
    isOpen && h("p.unbid", leading.length ? "Some is still open" : "Open"),
  );
}

function leaderView(leader, lot, format) {
  const [price, isPackage] = [format(leader.price), leader.package !== null];
  const hue = isPackage ? { "--hue": HUES[leader.package % HUES.length] } : {};
  const basis = priceBasis(leader, lot);
  return h(
    isPackage ? "div.leader.package" : "div.leader",
    { style: { "--digits": price.length, ...hue } },
    h("strong.amount", price),
    basis && h("span", named(basis)),
    leader.bidder && h("span.name", named(leader.bidder)),
  );
}

function priceBasis(leader, lot) {
  const units = unitsOf(leader.items);
  const times = leader.quantity !== 1 && `${digits(leader.quantity)} times`;
  if (leader.package !== null) return dotted(`Package ${letters(leader.package)}, ${units.size} lots`, times);
  if (ratedLot(leader) === undefined) return dotted(`for ${inUnits(units.get(lot.id), lot)}`, times);
  return isDivisible(lot) && `${perUnit(lot)}, for ${inUnits(leader.quantity, lot)}`;
}

/** A to Z, then AA. */
const letters = (number) =>
  (number >= 26 ? letters(Math.floor(number / 26) - 1) : "") + String.fromCharCode(65 + (number % 26));
