import { badge } from "../ui/states.js";

export const auctionBadge = ({ status }) =>
  status === "open" ? badge("good", "Open") : badge("plain", "Closed");
