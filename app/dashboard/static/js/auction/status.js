import { badge } from "../ui/states.js";

export const isSealed = ({ sealed, status }) => sealed && status === "open";

export function auctionBadge(auction) {
  if (auction.awarded_at) return badge("info", "Awarded");
  if (auction.status === "closed") return badge("plain", "Closed");
  return badge("good", auction.sealed ? "Open, sealed" : "Open");
}
