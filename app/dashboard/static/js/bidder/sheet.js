// Bidding with a spreadsheet.

import { download } from "../api.js";
import { binds } from "../bidding.js";
import { h, named } from "../dom.js";
import { button } from "../ui/buttons.js";
import { openDialog } from "../ui/dialog.js";
import { choices, dropzone } from "../ui/fields.js";
import { icon } from "../ui/icons.js";
import { card } from "../ui/parts.js";
import { readingFacts } from "../ui/reading.js";
import { uploadReview } from "../ui/upload.js";
import { plural } from "../words.js";
import { asRead, bindingNotice, sender } from "./offers.js";

export function sheetCard(page) {
  const onFile = async (file) => (await sendFile(page, file)) && page.onChange();
  return card(
    { title: "Or use a spreadsheet", text: "Fill in the bid sheet, and drop it back here." },
    button([icon("download"), "Download the bid sheet"], () =>
      download(`${page.path}/bid-sheet`, "bid-sheet.xlsx"),
    ),
    dropzone("Drop it here, or choose it", onFile, ".slim", "You see how it was read before it counts"),
  );
}

function sendFile(page, file) {
  const { auction, bids, path, signal } = page;
  const send = sender(page);
  let upload;
  const summarise = (checked) => [
    h(
      "p",
      h("strong", `${plural(checked.bids.length, "bid")} found.`),
      !checked.bids.length && " Fill in a price, and save the file.",
    ),
    asRead(page, checked),
    h("details", h("summary", "How it was read"), h("div.flow", readingFacts(checked.reading))),
  ];
  const ways = {
    all: {
      label: "Replace them",
      hint: binds(auction)
        ? "The file must have each of them, at the same or a better price."
        : "Only the bids in this file will stand.",
    },
    "": { label: "Keep them too", hint: "These are added beside them." },
  };
  const review = uploadReview([file], {
    signal,
    summarise,
    // Among the settings, so that the total follows the choice.
    terms:
      bids.length > 0 && choices(`You have ${plural(bids.length, "standing bid")}`, "replace", ways, "all"),
    path: `${path}/validate`,
    fixed: { direction: auction.direction, cover: auction.cover, ignore_currency: false },
    onRead: (checked, valid) => (upload = checked?.bids.length ? valid : null),
  });
  const action = () =>
    upload ? send(upload) : Promise.reject(new Error("No bid has been read from this file yet."));
  return openDialog({
    title: "Send this file?",
    body: [h("p.muted", named(file.name)), review, binds(auction) && bindingNotice()],
    verb: "Send",
    action,
  });
}
