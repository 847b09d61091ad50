"""Seeded knapsacks that are small enough to enumerate."""

from itertools import product

import numpy as np

from bidpack.solver.knapsack.problem import Knapsack


def random_knapsack(groups, packages_per_group):
    """Profits follow the units, which makes the greedy choice a poor one."""
    random, count = np.random.default_rng(0), groups * packages_per_group
    units = random.integers(1, 100, (count, 4))
    profits = units.sum(axis=1) + random.integers(0, 40, count)
    return Knapsack(profits, units, np.full(4, 20 * groups), np.arange(groups).repeat(packages_per_group))


def best_profit(knapsack):
    profits, units = np.append(knapsack.profits, 0), np.pad(knapsack.units, ((0, 1), (0, 0)))
    options = [[-1, *np.flatnonzero(knapsack.groups == group)] for group in np.unique(knapsack.groups)]
    choices = np.array(list(product(*options)))
    fits = (units[choices].sum(axis=1) <= knapsack.capacity).all(axis=1)
    return profits[choices[fits]].sum(axis=1).max()


def profit_of(knapsack, packages):
    assert (knapsack.units[packages].sum(axis=0) <= knapsack.capacity).all()
    assert len(set(knapsack.groups[packages])) == len(packages)
    return int(knapsack.profits[packages].sum())
