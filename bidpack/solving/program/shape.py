"""Recognising which search suits an auction."""

import numpy as np

from bidpack.solver.cover.search import is_cover
from bidpack.solver.shapes import CoverShape, GeneralShape, Shape
from bidpack.solving.program.knapsack_shape import knapsack_of
from bidpack.solving.program.tender_shape import tender_of
from bidpack.solving.program.translation import Translation

# HiGHS settles so few columns sooner than a kernel is loaded.
MAX_DECISIONS_WITHOUT_SEARCH = 60
# The searches count in floats, which lose a typical coefficient beside one this many times as large.
_MAX_SPREAD = 1e10
_MIN_LARGE_BUNDLE, _LARGE_SHARE = 4, 0.25


def shape_of(translation: Translation) -> Shape | None:
    """None for a program so small that it needs no search, and so no kernel."""
    program, columns, auction = translation.program, translation.columns, translation.auction
    if program.decisions <= MAX_DECISIONS_WITHOUT_SEARCH:
        return None
    objective = np.abs(program.objective[program.objective != 0].astype(np.float64))
    if len(objective) and objective.max() > _MAX_SPREAD * np.median(objective):
        return GeneralShape()
    if is_cover(program):
        return CoverShape()
    if knapsack := knapsack_of(translation):
        return knapsack
    # A tender's moves swap a few bids for others, which fails where every bid meets every other.
    if np.median(columns.sizes) >= max(_MIN_LARGE_BUNDLE, _LARGE_SHARE * len(auction.items)):
        return GeneralShape()
    # Single items fill what packages leave. Without them an exact cover is for the LP to find.
    single = columns.entry_items[columns.entry_start[:-1]][(columns.sizes == 1) & (columns.most > 0)]
    unfilled = {number for number, item in enumerate(auction.items) if item.required} - set(single.tolist())
    is_partition = auction.cover == "exact" and (
        2 * len(unfilled) > len(auction.items) or _has_no_terms(translation)
    )
    return GeneralShape() if is_partition else tender_of(translation)


def _has_no_terms(translation: Translation) -> bool:
    """Only items that must all be bought, once each."""
    program = translation.program
    return (
        len(program.low) == program.items
        and not len(program.defining_rows)
        and bool((program.low == 1).all())
    )
