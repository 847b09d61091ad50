import { announcedRules, isLive } from "../bidding.js";
import { card, sentences } from "./parts.js";

/** The rules that were announced. Nothing for an auction of one round. */
export const announcedCard = (auction, format) =>
  auction.bidding !== "once" &&
  card(
    { title: isLive(auction) ? "How the live bidding works" : "How the rounds work" },
    sentences(announcedRules(auction, format)),
  );
