"""What the search for a break-even price found, in a buyer's words."""

from decimal import Decimal

from bidpack.formats.wording import AmountWriter, amount_writer
from bidpack.model.explanation import Explanation
from bidpack.model.money import difference
from bidpack.model.result import Conflict, Result
from bidpack.solving.explaining.break_even import BreakEvenSearch
from bidpack.solving.explaining.repriced import Repriced


def in_words(
    found: Explanation, result: Result, repriced: Repriced, search: BreakEvenSearch, conflict: Conflict | None
) -> list[str]:
    """The verdict comes first."""
    if search.is_impossible:
        return [
            "No price would have made it win.",
            conflict.message if conflict else "The rules keep it out.",
        ]
    write = amount_writer(
        [found.price, found.break_even, found.loss_if_required], grouped=True, currency=result.currency
    )
    sentences = [_verdict(found, repriced, search, write)]
    if (loss := found.loss_if_required) is not None and loss > 0:
        own = search.trials[0]
        at_most = "" if own.award and own.award.objective == own.bound else "at most "
        sentences.append(f"Making it win at its own price would worsen the total by {at_most}{write(loss)}.")
    if not search.is_settled:
        if repriced.moves_rule:
            sentences.append(
                "A rule on spend moves with its price, so a price that was not tried may do too."
            )
        else:
            sentences.append("The search ended before it could rule out a smaller change.")
    if result.objective != result.bound:
        sentences.append("That is against this result, which is not proven best.")
    return sentences


def _verdict(found: Explanation, repriced: Repriced, search: BreakEvenSearch, write: AmountWriter) -> str:
    if found.break_even is None:
        if search.is_settled:
            return f"Even at {write(repriced.lowest_price)} it would have lost."
        return "No price was found at which it would have won."
    if found.break_even == found.price:
        gain = (found.loss_if_required or Decimal(0)).copy_negate()
        if gain > 0:
            return f"Its price was good enough: taking it gives a total that is {write(gain)} better."
        return "Its price was good enough to tie."
    bid, each = repriced.bid, ""
    if bid.max_quantity > 1 or bid.step != 1:
        each = " a unit" if bid.units == (1,) else " each time"
    change = write(difference(found.break_even, found.price).copy_abs())
    # A bid that only its reserves kept out may win outright once it meets them.
    verb = "tied" if search.is_settled and search.matching != repriced.fewest_steps else "tied or won"
    side = "more" if repriced.sign > 0 else "less"
    return f"It would have {verb} at {write(found.break_even)}{each}, which is {change} {side}."
