"""Random packings, and their optimum by exhaustive recursion."""

import random
import time
from functools import cache

import numpy as np

from bidpack.kernels.sparse import elements_of, incidence_of
from bidpack.solver.budget import Budget
from bidpack.solver.packing.problem import Packing

WEIGHTS = {
    "equal": lambda rng, size: 1,
    "ties": lambda rng, size: rng.randint(1, 3) + size,
    "plain": lambda rng, size: rng.randint(size * 500, size * 1000),
    "wide": lambda rng, size: rng.randint(1, 9) * 10 ** rng.randint(0, 15),
    "near": lambda rng, size: size * 10**15 + rng.randint(0, 9),
}


def packing_of(sets, weights):
    return Packing(incidence_of(sets, 1 + max(map(max, sets))), np.array(weights, np.int64))


def random_packing(seed, weights, elements=14, sets=(10, 90), sizes=(1, 5)):
    rng = random.Random(f"{weights} {seed}")
    members = [sorted(rng.sample(range(elements), rng.randint(*sizes))) for _ in range(rng.randint(*sets))]
    return packing_of(members, [WEIGHTS[weights](rng, len(member)) for member in members])


def cases(count):
    return [(seed, weights) for weights in WEIGHTS for seed in range(count)]


def best_weight(packing, among=None):
    among = range(len(packing.weights)) if among is None else among
    masks = [
        (sum(1 << int(e) for e in elements_of(packing.incidence, s)), int(packing.weights[s])) for s in among
    ]

    @cache
    def best(free):
        lowest = free & -free
        options = [
            weight + best(free ^ mask) for mask, weight in masks if mask & lowest and mask & free == mask
        ]
        return max([best(free ^ lowest), *options]) if free else 0

    return best((1 << len(packing.incidence.element_start) - 1) - 1)


def weight_of(packing, chosen):
    used = [element for member in chosen for element in elements_of(packing.incidence, member)]
    assert len(used) == len(set(used))
    return int(packing.weights[chosen].sum())


def seconds(limit, **rest):
    return Budget(time.perf_counter() + limit, **rest)
