// A sheet of lots for a new auction, and which of its further columns bidders see.

import { post } from "../api.js";
import { fill, h, named } from "../dom.js";
import { checkbox, field } from "../ui/fields.js";
import { loading, refusal, warnings } from "../ui/states.js";
import { inPageWords } from "../wording.js";
import { plural } from "../words.js";

/**
 * `direction()` gives the auction's kind, on which the reading depends, so call `preview()` when that changes.
 * `request(auction)` gives the `body` and `query` that open an auction with the sheet, and null without one.
 */
export function lotSheetField(direction, onChoose) {
  const outcome = h("div.flow");
  let ticks = new Map();
  let latest = 0;
  const onchange = () => {
    ticks = new Map();
    onChoose(input.files.length > 0);
    preview();
  };
  const input = h("input", { type: "file", onchange });

  function withSheet(auction) {
    const body = new FormData();
    body.set("file", new File([JSON.stringify({ ...auction, bids: [] })], "auction.json"));
    body.set("items", input.files[0]);
    return body;
  }

  async function preview() {
    const mine = ++latest;
    fill(outcome, input.files.length > 0 && loading("Reading the sheet"));
    if (!input.files.length) return;
    try {
      const validation = await post("validate", { body: withSheet({ direction: direction() }) });
      if (mine === latest) fill(outcome, review(validation));
    } catch (error) {
      if (mine === latest) fill(outcome, refusal(error));
    }
  }

  function review({ counts, reading, warnings: notices }) {
    const { shown_columns: shown = [], ignored_columns: hidden = [], notes = [] } = reading;
    const tick = (header) =>
      ticks.get(header) ?? checkbox(named(header), { checked: shown.includes(header) });
    ticks = new Map([...shown, ...hidden].map((header) => [header, tick(header)]));
    const found = `${plural(counts.items, "lot")} found. Bidders see each one's name, description, quantity and unit, and in a sale its reserve.`;
    return [
      h("p.small", found),
      notes.map((note) => h("p.muted.small", inPageWords(note).replace("items file", "the sheet"))),
      // The boxes below say which columns are hidden.
      warnings(notices.filter(({ code }) => code !== "hidden_columns")),
      ticks.size > 0 &&
        h(
          "fieldset.field",
          h("legend", "Further columns that bidders see"),
          h("div.ticks", [...ticks.values()]),
          h("small", "Leave out any that holds a price or a rival's name. Those not ticked are not kept."),
        ),
    ];
  }

  function request(auction) {
    if (!input.files.length) return null;
    // Only what the buyer has seen ticked is shown, so a sheet that is still being read shows nothing.
    const ticked = [...ticks].filter(([, tick]) => tick.control.checked).map(([header]) => header);
    return { body: withSheet(auction), query: { show_columns: ticked.join(",") || "none" } };
  }

  const hint = "A row a lot, with any descriptions, quantities, units, reserves, baselines and tags.";
  return { elements: [field("Or a sheet of lots", input, hint), outcome], preview, request };
}
