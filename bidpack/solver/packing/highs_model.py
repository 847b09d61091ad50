"""A packing as a HiGHS model."""

import numpy as np

from bidpack.solver.highs import MAX_COST_BITS, Model
from bidpack.solver.packing.problem import Packing, element_count, entry_count


def model_of(packing: Packing, upper: float = np.inf) -> tuple[Model, float]:
    """The model, and the weight that one unit of its objective stands for.

    Without `upper` only the rows bound the sets, so the row duals alone give the LP's bound.
    """
    sets, elements = len(packing.weights), element_count(packing)
    unit = 2.0 ** max(0, int(packing.weights.max()).bit_length() - MAX_COST_BITS)
    model = Model(
        column_start=packing.incidence.set_start,
        rows=packing.incidence.set_elements,
        coefficients=np.ones(entry_count(packing)),
        objective=packing.weights / unit,
        lower=np.zeros(sets),
        upper=np.full(sets, upper),
        row_low=np.full(elements, -np.inf),
        row_high=np.ones(elements),
        is_integer=np.ones(sets, np.bool_),
    )
    return model, unit
