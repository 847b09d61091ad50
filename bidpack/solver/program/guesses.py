"""Quick guesses from the Lagrangian: at the LP's solution, and at which major choices to make."""

import math

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.solver.pace import Pace
from bidpack.solver.program.choice_model import ChoiceModel, Guess
from bidpack.solver.program.lagrangian import Ascent
from bidpack.solver.program.node_bounds import NodeBounds

_SECONDS_PER_ENTRY = 3e-9
_FIRST_STEPS, _FIRST_ITERATIONS = (0.05, 0.001), 250
_MAX_PASSES, _WORTH_ANOTHER_PASS = 8, 0.01
_DIVE_STEPS, _DIVE_ITERATIONS = (0.01, 0.001), 80
_SURE, _UNLIKELY = 0.9, 0.05
_FIXED_AT_ONCE = 0.25


def first_guess(model: ChoiceModel, pace: Pace) -> Guess:
    """Passes start afresh from the best duals so far, until one gains little."""
    ascent = Ascent(model.scaled.model, model.links, model.root)
    (duals, scales), before = ascent.start(), math.inf
    for _ in range(_MAX_PASSES):
        first = duals
        duals, bound, means = ascent.run(duals, scales, _FIRST_STEPS, _FIRST_ITERATIONS, pace.stop)
        pace.charge(_SECONDS_PER_ENTRY * _FIRST_ITERATIONS * ascent.entries)
        scales = np.maximum(scales, np.abs(duals))
        items = slice(model.program.items)
        has_gone_far = np.abs(duals - first)[items].sum() > 0.35 * np.abs(duals[items]).sum()
        if pace.is_over or not (
            has_gone_far if before == math.inf else before - bound > _WORTH_ANOTHER_PASS * abs(bound)
        ):
            break
        before = bound
    return Guess(model.root, duals, means, scales)


def guess_within(
    model: ChoiceModel,
    bounds: NodeBounds,
    near: Guess,
    pace: Pace,
    iterations: int = _DIVE_ITERATIONS,
    steps: tuple[float, float] = _DIVE_STEPS,
) -> tuple[Guess, float]:
    """A guess within `bounds`, started from `near`, and its bound in the program's units."""
    ascent = Ascent(model.scaled.model, model.links, bounds)
    duals, bound, means = ascent.run(near.duals, near.scales, steps, iterations, pace.stop)
    pace.charge(_SECONDS_PER_ENTRY * (iterations * ascent.entries + 10 * len(model.matrix.rows)))
    return Guess(bounds, duals, means, near.scales), bound * model.scaled.unit


def choose_majors(
    model: ChoiceModel, guess: Guess, needed: float, noise: Floats | float, pace: Pace
) -> Guess | None:
    """Switch on the likeliest major choices, a few at a time, until the others are unlikely.

    `noise` is added to their likelihoods. None if the bound falls below `needed`.
    """
    majors = model.majors
    while not pace.is_over:
        bounds, means = guess.bounds, guess.means[majors]
        is_open = (bounds.lower < bounds.upper)[majors] & (means > _UNLIKELY)
        ranked = majors[is_open][np.argsort(-(means + noise)[is_open], kind="stable")]
        sure = int(np.count_nonzero(means[is_open] >= _SURE))
        if sure == len(ranked):
            return guess._replace(bounds=switched_on(model, bounds, ranked) or bounds)
        tighter = switched_on(
            model, bounds, ranked[: sure + math.ceil(_FIXED_AT_ONCE * (len(ranked) - sure))]
        )
        if tighter is None:
            return None
        guess, bound = guess_within(model, tighter, guess, pace)
        if bound < needed:
            return None
    return None


def switched_on(model: ChoiceModel, bounds: NodeBounds, columns: np.ndarray) -> NodeBounds | None:
    """Each in turn is set to 1, or to 0 if the ones before it rule that out."""
    for place in range(len(columns)):
        column = columns[place : place + 1]
        if bounds.lower[column] < bounds.upper[column]:
            tighter = model.fixed(bounds, column, 1.0, 1.0) or model.fixed(bounds, column, 0.0, 0.0)
            if tighter is None:
                return None
            bounds = tighter
    return bounds
