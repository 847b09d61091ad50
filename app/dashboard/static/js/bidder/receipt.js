// What the bidder can rely on: its receipt, and who can see its bids.

import { saveAs } from "../api.js";
import { h } from "../dom.js";
import { button } from "../ui/buttons.js";
import { icon } from "../ui/icons.js";
import { card, facts, sentences } from "../ui/parts.js";
import { count, exactMoment } from "../words.js";

export function saveReceiptButton(label, receipt) {
  const save = () =>
    saveAs(new Blob([JSON.stringify(receipt, null, 2)]), `receipt-${receipt.sha256.slice(0, 8)}.json`);
  return button([icon("download"), label], save);
}

export function receiptCard({ receipt }) {
  if (!receipt) return null;
  return card(
    { title: "Your latest receipt", text: "The auction's log has the same time and hash." },
    facts([
      ["Received", exactMoment(receipt.received_at)],
      ["Bids", count(receipt.added) + (receipt.replaced ? `, in place of ${count(receipt.replaced)}` : "")],
      ["SHA-256", h("code", receipt.sha256)],
    ]),
    saveReceiptButton("Save the receipt", receipt),
  );
}

export const privacyCard = ({ sealed, status, closing, bidding, feedback }) =>
  card(
    { title: "Who sees your bids" },
    sentences(
      [
        feedback.length > 0
          ? "No other bidder does, but its feedback can tell it something of your prices."
          : "No other bidder does.",
        sealed && (status === "open" || closing)
          ? "The auctioneer's pages show your prices only after the close."
          : "The auctioneer can read them.",
        bidding === "live" && "The auctioneer may show the leading bids on a board, with or without names.",
        "Whoever runs this server, or holds your link, can read them at any time. The auctioneer made the link.",
      ].filter(Boolean),
    ),
  );
