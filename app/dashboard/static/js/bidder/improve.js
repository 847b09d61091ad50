// A better price for a bid that binds.

import { priceBasis } from "../terms.js";

import { openDialog } from "../ui/dialog.js";
import { field } from "../ui/fields.js";
import { inCurrency, numberInput, PRICE_FIELD, typedIn } from "../ui/numbers.js";
import { table } from "../ui/table.js";
import { feedbackColumn, hasReached } from "./feedback.js";
import { bindingNotice, offerColumns, sender } from "./offers.js";
import { givesQuotes, quoteView } from "./quote.js";
import { isReplaceable } from "./standing-rates.js";

/** Resolves to whether it was sent. */
export function improveBid(page, bid) {
  const { auction, lots, feedback } = page;
  const price = numberInput(PRICE_FIELD, { required: true, autofocus: true });
  const quote = givesQuotes(auction) && quoteView(page, price);
  const toWin = feedback.of(bid)?.price_to_win;
  if (quote) quote.ask(bid);
  else if (toWin && !hasReached(bid, toWin, auction)) price.value = toWin;
  const id = isReplaceable(bid, auction) ? bid.id : undefined;
  const send = sender(page);
  const body = [
    table([...offerColumns(page), feedbackColumn(page)], [bid]),
    quote,
    field(inCurrency(`New price ${priceBasis(bid, lots)}`, auction), price),
    bindingNotice(),
  ];
  const action = () =>
    send({
      json: { bids: [{ ...bid, id, price: typedIn(price) }], withdraw: [bid.id] },
      query: { replace: "same_id" },
    });
  return openDialog({ title: "Improve this bid", body, verb: "Send", action });
}
