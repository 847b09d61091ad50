// Changing an open auction's deadline or lots, with a note to its bidders.

import { get } from "../api.js";
import { h } from "../dom.js";
import { openDialog } from "../ui/dialog.js";
import { field, linesOf } from "../ui/fields.js";
import { toast } from "../ui/states.js";
import { moment, plural } from "../words.js";
import { deadlineField, LOT_LINES, lotsTypedIn } from "./fields.js";

export function amendAuction({ id, closes_at }) {
  const now = closes_at ? `It must be later than ${moment(closes_at)}.` : "There is none yet.";
  const deadline = deadlineField("New deadline", now);
  const lots = h("textarea", { rows: 3, placeholder: "201 * 130.5 t" });
  const removed = h("textarea", { rows: 2 });
  const note = h("textarea", { rows: 2, maxlength: 2000 });
  const action = async () => {
    const json = {
      closes_at: deadline.value(),
      items: lotsTypedIn(lots),
      remove_items: linesOf(removed),
      note: note.value,
    };
    const { amendments } = await get(`auctions/${id}`, { method: "PATCH", json });
    const { withdrawn_bids: withdrawn } = amendments.at(-1);
    toast(withdrawn ? `Amended. That withdrew ${plural(withdrawn, "bid")}.` : "Amended. Every bid stands.");
  };
  const body = [
    h(
      "p.muted",
      "Fill in only what changes. Bidders see each amendment on their page, but are sent no message. ",
      "A bid that no longer fits is withdrawn for good.",
    ),
    deadline.element,
    field("Lots to add or change", lots, `${LOT_LINES} A lot keeps what you leave out.`),
    field("Lots to remove", removed, "One a line."),
    field("Note to the bidders", note),
  ];
  return openDialog({ title: "Amend the auction", body, verb: "Amend", action });
}
