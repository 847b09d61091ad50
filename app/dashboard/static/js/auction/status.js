import { stageName } from "../bidding.js";
import { badge } from "../ui/states.js";

export const isSealed = ({ sealed, status, closing }) => sealed && (status === "open" || closing);

export function auctionBadge(auction) {
  if (auction.awarded_at) return badge("info", "Awarded");
  if (auction.closing) return badge("warn", "Closing");
  if (auction.status === "closed") return badge("plain", stageName(auction));
  return badge("good", auction.sealed ? `${stageName(auction)}, sealed` : stageName(auction));
}
