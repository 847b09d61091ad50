"""The paper's examples, and seeded random families and covers."""

import random
from fractions import Fraction
from itertools import combinations

from bidpack.nearboolean import FuzzyCover, SetFunction
from tests.nearboolean.reference import elements_of


def s(digits):
    """s(123) is the set {1, 2, 3}."""
    return frozenset(map(int, str(digits)))


def family(weights):
    """From weights keyed by digits, with the missing singletons at 0."""
    w = {s(digits): weight for digits, weight in weights.items()}
    return w | {s(i): 0 for i in elements_of(w) if s(i) not in w}


def function_of(w):
    return SetFunction(w, elements_of(w))


EXAMPLE_2 = family({1: 0.2, 2: 0.2, 3: 0.2, 12: 0.8, 13: 0.3, 23: 0.6, 123: 0.7})
PROPOSITION_14 = family({1234: 3, 4: 2, 12: 1, 13: 1, 23: 1})


def power_set(seed, size=None):
    rng = random.Random(seed)
    size = size or rng.randint(1, 4)
    sets = [frozenset(a) for k in range(size) for a in combinations(range(size), k + 1)]
    return _weigh(rng, sets)


def sparse(seed):
    rng = random.Random(seed)
    size = rng.randint(3, 9)
    sets = [frozenset(rng.sample(range(size), rng.randint(2, min(size, 5)))) for _ in range(2 * size)]
    return _weigh(rng, list(dict.fromkeys(sets + [frozenset([i]) for i in range(size)])))


def any_family(seed):
    return sparse(seed) if seed % 3 else power_set(seed)


def _weigh(rng, sets):
    """A small `top` makes ties and zeros common."""
    top, alone = rng.choice([1, 3, 1000]), rng.choice([0, 0.5, 1])
    rng.shuffle(sets)
    return {a: rng.randint(0, top * len(a)) * (len(a) > 1 or rng.random() < alone) for a in sets}


def random_cover(w, seed, support=None):
    """Memberships in every set of `support`, or with none given, in random sets for each element."""
    rng, q = random.Random(seed), {}
    for i in elements_of(w):
        parts = {
            a: rng.randint(1, 9) * (a in support if support else rng.random() < 0.6) for a in w if i in a
        }
        parts[frozenset([i])] += not any(parts.values())
        q |= {(i, a): Fraction(part, sum(parts.values())) for a, part in parts.items()}
    return q


def cover_of(w, q):
    return FuzzyCover(function_of(w), {i: {a: q[i, a] for a in w if i in a} for i in elements_of(w)})


def random_profile(w, seed):
    rng = random.Random(seed)
    liked = list(w)
    rng.shuffle(liked)
    return {i: rng.choice([a for a in liked if i in a][:2]) for i in elements_of(w)}
