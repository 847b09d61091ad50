// The lots, with a price to type for each.

import { remove } from "../api.js";
import { fill, h, named } from "../dom.js";
import { money } from "../money.js";
import { unitsOf } from "../terms.js";
import { button, form } from "../ui/buttons.js";
import { icon } from "../ui/icons.js";
import { card, chips } from "../ui/parts.js";
import { searchableCard } from "../ui/searchable.js";
import { empty, notice } from "../ui/states.js";
import { count, dotted, plural } from "../words.js";
import { COUNT_FIELD, confirmAndSend, inCurrency, PRICE_FIELD, ratedLot } from "./offers.js";
import { addPackage } from "./package.js";
import { unlessGone } from "./standing.js";

const PAGE = 25;
const TYPED = { price: PRICE_FIELD, min_quantity: COUNT_FIELD, max_quantity: COUNT_FIELD };

/** The element has `redraw()`, for when `page.bids` have changed. What is typed and not sent stays. */
export function ratesCard(page) {
  const { auction, path, signal, edits } = page;
  if (!auction.items.length) {
    const none = card({ title: "Lots" }, empty("list", "No lots are listed", "Send your bids as a file."));
    return Object.assign(none, { redraw: () => {} });
  }
  const lotsById = new Map(auction.items.map((lot) => [lot.id, lot]));
  for (const id of edits.keys()) if (!lotsById.has(id)) edits.delete(id);
  let standing = ratesAmong(page);
  const sent = (lot) => typedForm(standing.get(lot.id)?.rate, lot);
  const status = h("span.small", { role: "status" });
  const send = h("button.button.primary", "Review and send");
  const announce = () => {
    fill(
      status,
      edits.size
        ? h("strong", `${plural(edits.size, "change")} not sent yet`)
        : h("span.muted", "No unsent changes"),
    );
    send.disabled = !edits.size;
    actions.classList.toggle("unsent", edits.size > 0);
  };
  const entry = (title, key, placeholder) => ({
    title,
    style: ".number.entry",
    cell(lot) {
      if (key !== "price" && lot.quantity === 1) return null;
      const mark = () => input.classList.toggle("edited", input.value.trim() !== sent(lot)[key]);
      const oninput = () => {
        const typed = { ...(edits.get(lot.id) ?? sent(lot)), [key]: input.value.trim() };
        if (Object.keys(TYPED).every((name) => typed[name] === sent(lot)[name])) edits.delete(lot.id);
        else edits.set(lot.id, typed);
        mark();
        announce();
      };
      const value = (edits.get(lot.id) ?? sent(lot))[key];
      const input = h("input", {
        ...TYPED[key],
        value,
        placeholder: placeholder(lot),
        "aria-label": `${title}: ${lot.id}`,
        oninput,
      });
      mark();
      return input;
    },
  });
  const hasUnits = auction.items.some(({ quantity }) => quantity > 1);
  const details = ({ id, quantity, reserve = "0" }) =>
    dotted(
      hasUnits && plural(quantity, "unit"),
      reserve !== "0" && `reserve ${money(reserve)}`,
      standing.get(id)?.others > 0 && `in ${count(standing.get(id).others)} more of your bids`,
    );
  const columns = [
    { title: "Lot", cell: (lot) => [named(lot.id), h("small", details(lot))] },
    entry(inCurrency(hasUnits ? "Price a unit" : "Price", auction), "price", () => "No bid"),
    hasUnits && entry("Fewest units", "min_quantity", () => "1"),
    hasUnits && entry("Most units", "max_quantity", ({ quantity }) => quantity),
  ];

  async function submit() {
    const changes = [...edits].map(([name, typed]) => ({
      lot: lotsById.get(name),
      typed,
      id: standing.get(name).rate?.id,
    }));
    const priced = changes.filter(({ typed }) => typed.price);
    const cleared = changes.filter(({ typed, id }) => !typed.price && id);
    const unpriced = changes.find(({ typed, id }) => !typed.price && !id);
    if (unpriced) throw new Error(`“${unpriced.lot.id}” has units but no price. Give it one, or clear them.`);
    const note =
      cleared.length > 0 &&
      notice("warn", h("p", "Your price is withdrawn for ", chips(cleared.map(({ lot }) => lot.id))));
    const before = async () => {
      for (const { id } of cleared) await remove(`${path}/bids/${encodeURIComponent(id)}`).catch(unlessGone);
    };
    const isSent = await confirmAndSend(page, priced.map(asBid), { note, before }).catch((error) => {
      // The lot may be on another page of the table.
      for (const fault of error.faults ?? []) {
        const at = priced[fault.location.split("/")[2]];
        if (at)
          fault.message = `“${at.lot.id}”: ${fault.message.replace("min_quantity", "the fewest units").replace("max_quantity", "the most")}`;
      }
      throw error;
    });
    if (isSent) edits.clear();
    await page.onChange();
  }

  const text = [
    "Type a price for each lot that you want to bid on.",
    auction.language === "xor" ? "At most one of your bids can win." : "Any number of your bids can win.",
  ].join(" ");
  const packaging = button(
    [icon("plus"), "Add a package"],
    async () => (await addPackage(page)) && page.onChange(),
  );
  const lots = searchableCard(
    { title: "Lots", text, label: "Filter lots", size: PAGE },
    columns,
    auction.items,
    ({ id }) => [id],
  );
  const actions = h("div.row.actions", packaging, h("div.row", status, send));
  lots.classList.add("rates");
  lots.append(form(lots.list, actions, submit));
  addEventListener("beforeunload", (event) => edits.size && event.preventDefault(), { signal });
  announce();
  return Object.assign(lots, {
    redraw() {
      standing = ratesAmong(page);
      lots.list.redraw();
      announce();
    },
  });
}

/** For each lot, the first bid that its row can show and replace, and how many others there are. */
function ratesAmong({ auction, bids }) {
  const prefix = `${auction.bidder.replaceAll("%", "%25").replaceAll(":", "%3A")}:`;
  const lots = new Map(auction.items.map(({ id }) => [id, { others: 0 }]));
  for (const bid of bids) {
    const lot = lots.get(ratedLot(bid));
    const isPlain = bid.price !== null && bid.id.startsWith(prefix) && !bid.xor_groups.length;
    if (lot && isPlain && !lot.rate) lot.rate = bid;
    else for (const id of unitsOf(bid.items).keys()) if (lots.has(id)) lots.get(id).others++;
  }
  return lots;
}

/** A limit that is the usual one stays empty. */
function typedForm(bid, lot) {
  const unless = (number, usual) => (bid && number !== usual ? String(number) : "");
  return {
    price: bid?.price ?? "",
    min_quantity: unless(bid?.min_quantity ?? 1, 1),
    max_quantity: unless(bid?.max_quantity ?? 1, lot.quantity),
  };
}

const asBid = ({ lot, typed, id }) => ({
  id,
  items: [lot.id],
  price: typed.price,
  min_quantity: typed.min_quantity || 1,
  max_quantity: typed.max_quantity || lot.quantity,
});
