// Opening an auction.

import { postingOnce } from "../api.js";
import { DIRECTIONS } from "../direction.js";
import { h } from "../dom.js";
import { openDialog } from "../ui/dialog.js";
import { checkbox, choices, field } from "../ui/fields.js";
import { toast } from "../ui/states.js";
import { LANGUAGES } from "../words.js";
import { deadlineField, LOT_LINES, lotsTypedIn } from "./fields.js";

export async function createAuction() {
  const postOnce = postingOnce();
  const name = h("input", { required: true, autofocus: true });
  const items = h("textarea", { rows: 3, placeholder: "north quay\nsouth quay = 20000\nmooring * 12 = 800" });
  const file = h("input", { type: "file", onchange: () => (items.disabled = file.files.length > 0) });
  const direction = choices("Kind", "direction", DIRECTIONS, "sell");
  const language = choices("A bidder may win", "language", LANGUAGES, "or");
  const deadline = deadlineField("Closes at", "Optional.");
  const currency = h("input", { placeholder: "EUR" });
  const sealed = checkbox("Sealed: no key sees a price until the close");
  const hint = `${LOT_LINES} Leave it empty to accept bids on anything.`;
  let created;
  const action = async () => {
    const query = {
      name: name.value.trim(),
      direction: direction.querySelector(":checked").value,
      language: language.querySelector(":checked").value,
      closes_at: deadline.value(),
      sealed: sealed.control.checked,
      currency: currency.value.trim(),
    };
    const [body] = file.files;
    created = await postOnce(
      "auctions",
      body ? { query, body } : { query, json: { items: lotsTypedIn(items) } },
    );
  };
  const body = [
    field("Name", name),
    h("div.fields", direction, language),
    field("Items for sale, or to buy", items, hint),
    field("Or a sheet of lots", file, "A row a lot, with any quantities, reserves, baselines and tags."),
    h(
      "div.fields.settings",
      deadline.element,
      field("Currency", currency, "Optional. Invited bidders are asked to bid in it."),
    ),
    sealed,
  ];
  if (!(await openDialog({ title: "New auction", body, verb: "Open for bids", action }))) return;
  location.hash = `#/auctions/${created.id}`;
  // Going to another page clears the toast.
  if (created.warnings.length)
    addEventListener("hashchange", () => toast(created.warnings[0].message), { once: true });
}
