"""Rounds of annealing: first on who wins, with soft limits, then on what they win, with rising penalties."""

from threading import Lock

import numpy as np

from bidpack.kernels.random import new_state
from bidpack.kernels.sparse import Flags, Integers
from bidpack.solver.pace import Pace
from bidpack.solver.tender.anneal import award, move_bidders, move_bids
from bidpack.solver.tender.problem import Tender
from bidpack.solver.tender.state import State, empty_award, set_penalties

_MOVE_SECONDS = 5e-7

_FIRST_SECONDS_PER_BID, _MIN_SECONDS = 5e-6, 0.002
_GROWTH, _MAX_GROWTHS = 2.5, 3
_CHOOSING_SHARE = 0.6
# Of the time for choosing bidders, this share keeps the bids of those chosen in good order.
_TIDYING_SHARE = 0.2
# First and last temperatures: in the mean cost of a winner, and of an item.
_BIDDER_TEMPERATURES = (0.02, 0.002)
_TIDYING_TEMPERATURES = (0.01, 0.001)
_BID_TEMPERATURES = (0.03, 0.0003)
# To push a bidder's spend up by a tenth costs from 1% to 10% of that tenth. Each round tries its own figure.
_SOFTNESS = (0.1, 1.0)
_HARDENING_SHARE = 0.15
_MAX_MOVES_AT_ONCE = 20_000


class TenderSearch:
    def __init__(self, tender: Tender, seed: int) -> None:
        self._tender, self._seed, self._lock = tender, seed, Lock()
        self._rounds = 0
        self._best: tuple[float, Integers] | None = None

    def next_round(self, pace: Pace) -> Integers | None:
        """The quantity of each bid, which may break a rule. Each round is longer than the last."""
        with self._lock:
            number = self._rounds = self._rounds + 1
        first = max(_FIRST_SECONDS_PER_BID * len(self._tender.bidder), _MIN_SECONDS)
        seconds = min(first * _GROWTH ** min(number - 1, _MAX_GROWTHS), 0.75 * pace.seconds_left())
        return self._round(np.random.default_rng([self._seed, number]), pace, seconds) if seconds else None

    def _round(self, random: np.random.Generator, pace: Pace, seconds: float) -> Integers | None:
        tender, end = self._tender, pace.seconds() + seconds
        quantities = self._best[1] if self._best else np.zeros(len(tender.bidder), np.int64)
        chosen = np.ones(len(tender.rates), np.bool_)
        if not tender.all_may_win:
            state, order = self._state(chosen, self._winners(quantities), quantities, random)
            _choose_bidders(state, pace, _CHOOSING_SHARE * seconds)
            chosen, quantities = state.bidders["is_open"][:-1] > 0, self._quantities(state, order)
        if not chosen.any():
            return None
        state, order = self._state(chosen, chosen, quantities, random)
        _choose_bids(state, pace, max(end - pace.seconds(), 0.2 * seconds))
        quantities, cost = self._quantities(state, order), float(state.totals["cost"][0])
        with self._lock:
            if self._best is None or cost < self._best[0]:
                self._best = cost, quantities
        return quantities

    def _state(
        self, among: Flags, is_open: Flags, quantities: Integers, random: np.random.Generator
    ) -> tuple[State, Integers]:
        state, order = empty_award(self._tender, among, new_state(random))
        award(state, is_open, quantities[order])
        set_penalties(state, 0.0, _between(_SOFTNESS, random.random()))
        return state, order

    def _winners(self, quantities: Integers) -> Flags:
        return np.bincount(self._tender.bidder, quantities, len(self._tender.rates)) > 0

    def _quantities(self, state: State, order: Integers) -> Integers:
        quantities = np.zeros(len(self._tender.bidder), np.int64)
        quantities[order] = state.bids["quantity"][:-1]
        return quantities


def _choose_bidders(state: State, pace: Pace, seconds: float) -> None:
    bidders, bids = len(state.bidders) - 1, len(state.bids) - 1
    at_once, tidied = 1 + min(_MAX_MOVES_AT_ONCE // 10 * bidders // bids, 100), 0.0
    if not state.totals["open"][0]:
        for _ in range(0, 3 * bidders, at_once):
            if not pace.stop[0]:
                move_bidders(state, at_once, 0.0)
    for done in pace.stretch(seconds):
        volume = _volume(state)
        move_bidders(
            state, at_once, _between(_BIDDER_TEMPERATURES, done) * volume / max(state.totals["open"][0], 1)
        )
        pace.charge(_MOVE_SECONDS * (1 + at_once * bids / bidders))
        if tidied < _TIDYING_SHARE * done * seconds:
            started, candidates = pace.seconds(), _candidates(state)
            _move_bids(
                state, candidates, pace, _between(_TIDYING_TEMPERATURES, done) * volume / len(state.items)
            )
            tidied += pace.seconds() - started


def _choose_bids(state: State, pace: Pace, seconds: float) -> None:
    candidates, scale = _candidates(state), _volume(state) / len(state.items)
    for done in pace.stretch((1 - _HARDENING_SHARE) * seconds):
        set_penalties(state, _between((0.003, 0.5), done), _between((_SOFTNESS[0], 10.0), done))
        _move_bids(state, candidates, pace, _between(_BID_TEMPERATURES, done) * scale)
    for done in pace.stretch(_HARDENING_SHARE * seconds):
        set_penalties(state, _between((0.5, 1e4), done), 10.0)
        _move_bids(state, candidates, pace, _BID_TEMPERATURES[1] * scale)
    # What still misses a limit now gets all the moves, even if time is up: the round is worthless otherwise.
    set_penalties(state, 1e4, 10.0)
    for _ in range(10):
        bidders = state.bidders[:-1]
        lagging = (bidders["is_open"] > 0) & (np.abs(bidders["slope"]) > 100 * np.abs(state.tiers[:, 0, 1]))
        if lagging.any():
            own = np.flatnonzero(lagging[state.bids["bidder"][:-1]])
            move_bids(state, own, 5 * len(own), 0.0)
    if lagging.any():
        move_bidders(state, min(8 * len(bidders), 400), 0.0)


def _move_bids(state: State, candidates: Integers, pace: Pace, temperature: float) -> None:
    moves = min(max(len(candidates), 500), _MAX_MOVES_AT_ONCE)
    if len(candidates):
        move_bids(state, candidates, moves, temperature)
    pace.charge(_MOVE_SECONDS * moves)


def _candidates(state: State) -> Integers:
    """The bids of the open bidders, packages twice."""
    bids = np.flatnonzero(state.bidders["is_open"][state.bids["bidder"][:-1]])
    return np.concatenate((bids, bids[bids >= state.totals["rates"][0]]))


def _volume(state: State) -> float:
    """What the winners cost, or bring."""
    return float(np.abs(state.bidders["spend"][:-1] * state.tiers[:, 0, 1]).sum())


def _between(ends: tuple[float, float], done: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** done)
