"""The paper's formulas, written plainly and in exact arithmetic.

`w` maps each set of the family to its weight, in the order that breaks ties. A cover `q` maps each
(element, set) to a membership.
"""

from fractions import Fraction
from itertools import permutations
from math import prod


def elements_of(w):
    return sorted(set().union(*w))


def moebius(w):
    mu = {}
    for a in sorted(w, key=len):
        mu[a] = w[a] - sum(mu[b] for b in mu if b < a)
    return mu


def worth(mu, q):
    return sum(mu[b] * prod(q[i, a] for i in b) for a in mu for b in mu if b <= a)


def derivative(mu, q, i, a):
    """Equation (7)."""
    return sum(mu[b] * prod(q[j, a] for j in b if j != i) for b in mu if i in b and b <= a)


def uniform_cover(w):
    return {(i, a): Fraction(1, sum(i in b for b in w)) for a in w for i in a}


def weighted_cover(w):
    q = {(i, a): Fraction(0) for a in w for i in a}
    for i in elements_of(w):
        _share_out(w, q, i, 1, list(w))
    return q


def _share_out(w, q, i, mass, live):
    total = sum(w[a] for a in live if i in a)
    for a in live:
        if i in a:
            q[i, a] += Fraction(mass * w[a]) / total if total else mass * (len(a) == 1)


def over_costs(w, live):
    return {a: Fraction(w[a]) / sum(bool(a & b) for b in live) for a in live}


def loop1(w, q=None, *, with_cost, combine, live=None):
    """The chosen blocks in order, and the partition."""
    live, chosen = list(live or w), []
    guide = over_costs(w, live) if with_cost else w
    q = dict(q or weighted_cover(guide))
    while candidates := [a for a in live if 0 < sum(q[i, a] for i in a) < len(a)]:
        mu = moebius(guide)
        block = max(candidates, key=lambda a: combine(derivative(mu, q, i, a) for i in a))
        chosen.append(block)
        dead, live = [a for a in live if a & block], [a for a in live if not a & block]
        for j in elements_of(live):
            _share_out(guide, q, j, sum(q[j, a] for a in dead if j in a), live)
        guide = over_costs(w, live) if with_cost else w
    return chosen, {*chosen, *(a for a in live if q[min(a), a])}


def loop2(w, partition):
    """The partition and the number of moves."""
    mu, waiting, done, moves = moebius(w), list(partition), set(), 0
    while waiting:
        a = waiting.pop()
        options = [[a]]
        for i in sorted(a) if len(a) > 1 else []:
            alone, rest = frozenset([i]), a - {i}
            if w[a] < w[alone] + sum(mu[b] for b in w if b <= rest):
                options.append([alone, rest] if rest in w else [alone, *repack(w, rest)])
        pieces = max(options, key=lambda pieces: sum(map(w.get, pieces)))
        if pieces == [a]:
            done.add(a)
        else:
            waiting += pieces
            moves += 1
    return done, moves


def repack(w, free):
    surplus = {a: w[a] - sum(w[frozenset([i])] for i in a) for a in w if len(a) > 1 and w[a]}
    blocks = []
    for a in sorted(surplus, key=lambda a: -Fraction(surplus[a] ** 2, len(a))):
        if surplus[a] >= 0 and a <= free:
            blocks.append(a)
            free -= a
    return blocks + [frozenset([i]) for i in free]


def round_cover(w, q, best=max):
    """Each element's set after RoundUp."""
    mu, q, profile = moebius(w), dict(q), {}
    for i in elements_of(w):
        own = [a for a in w if i in a]
        whole = [a for a in own if q[i, a] == 1]
        profile[i] = whole[0] if whole else best(own, key=lambda a: derivative(mu, q, i, a))
        q.update({(i, a): int(a == profile[i]) for a in own})
    return profile


def partitions(elements):
    if not elements:
        yield []
        return
    for rest in partitions(elements[1:]):
        yield [frozenset(elements[:1]), *rest]
        for index, block in enumerate(rest):
            yield [*rest[:index], block | {elements[0]}, *rest[index + 1 :]]


def shapley(players, value):
    """The mean of each player's marginal value over every order of arrival."""
    orders, payoffs = list(permutations(players)), dict.fromkeys(players, 0)
    for order in orders:
        for place, player in enumerate(order):
            gain = value(frozenset(order[: place + 1])) - value(frozenset(order[:place]))
            payoffs[player] += Fraction(gain) / len(orders)
    return payoffs
