"""Running a job that updates an auction's feedback, or that finds prices to win for a bidder."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from pydantic_core import to_json
from redis import RedisError

from bidpack.model.gc_pause import collector_paused
from bidpack.model.result import Result
from bidpack.protocol.auctions import OpenAuction
from worker.bidding.live import LiveAuction
from worker.bidding.rounds import round_updates
from worker.bidding.standing import as_it_was
from worker.store.attempts import Attempt
from worker.store.auction_records import Snapshot
from worker.store.auction_scripts import NoSuchAuctionError
from worker.store.auctions import Auctions
from worker.store.bidding_jobs import BiddingJobs, BiddingTask, PriceQuestion, has_moved_on, round_start
from worker.store.connection import patiently
from worker.store.feedback import FeedbackState, Update, store_update, stored_leading
from worker.store.jobs import Admission, job_key, stored_auction, stored_result

# For the provisional award that everybody waits for, and then for its proof and its ties.
_FIRST_SECONDS, _SECOND_SECONDS = 0.25, 10.0
# A search that a later bid has overtaken gets only this long, since its answer is outdated already.
_OVERTAKEN_SECONDS = 0.1
# The second search waits for a lull, and until then leaves the cores to others.
_LULL_SECONDS, _LOOK_SECONDS = 0.3, 0.01
# Among so few, a further search takes no time that anybody would notice.
_FEW_BIDS = 500
_OVERRUN_SECONDS = 120


class BiddingRun:
    def __init__(self, attempt: Attempt, task: BiddingTask) -> None:
        self._redis, self._attempt, self._task = attempt.redis, attempt, task
        self._auctions = Auctions(attempt.redis, task.tenant)

    def run(self) -> None:
        try:
            snapshot = patiently(lambda: self._auctions.snapshot(self._auctions.get(self._task.auction_id)))
        except NoSuchAuctionError:
            return patiently(self._attempt.finish_bidding)
        if question := self._task.question:
            with collector_paused():
                answer, bidder = self._answer(snapshot, question), None if question.bid else question.bidder
            return patiently(lambda: self._attempt.finish_bidding(answer, bidder))
        auction = snapshot.auction
        if auction.bidding == "live":
            with collector_paused():
                self._update_live(snapshot)
        else:
            self._update_round(snapshot)
        patiently(self._attempt.finish_bidding)
        # Bids that came meanwhile found this job on its way, and so made none.
        if self._has_moved_on(auction):
            jobs = BiddingJobs(self._redis, self._task.tenant, Admission(1, _OVERRUN_SECONDS))
            patiently(lambda: jobs.update(auction))

    def _answer(self, snapshot: Snapshot, question: PriceQuestion) -> bytes:
        leading = patiently(lambda: stored_leading(self._redis, self._task.auction_id))
        latest, is_behind = snapshot.auction, leading.state.revision < snapshot.auction.revision
        if question.bid and is_behind and latest.counts.bids > _FEW_BIDS:
            # Another worker is finding the latest award already, and a second search would double the wait.
            snapshot = as_it_was(snapshot, leading) or snapshot
        live = LiveAuction(snapshot, leading.winners, question.bid)
        if not live.adopt(leading.state):
            live.solve(_FIRST_SECONDS, self._when_overtaken(latest))
        if question.bid:
            quote = live.quote(self._when_overtaken(latest))
            return to_json(quote.model_copy(update={"stale": quote.revision < latest.revision}))
        return to_json(live.priced(question.bidder))

    def _update_live(self, snapshot: Snapshot) -> None:
        auction = snapshot.auction
        live = LiveAuction(snapshot, patiently(lambda: stored_leading(self._redis, auction.id)).winners)
        is_small = auction.counts.bids <= _FEW_BIDS
        live.solve(_FIRST_SECONDS, self._when_overtaken(auction), settles_ties=is_small)
        first = live.update()
        is_final = is_small and first.state.is_exact
        if self._store(auction, first, is_final=is_final) and not is_final and self._has_lull(auction):
            live.solve(_SECOND_SECONDS, partial(self._has_moved_on, auction), settles_ties=True)
            self._store(auction, live.update(), is_final=True)

    def _when_overtaken(self, auction: OpenAuction) -> Callable[[], bool]:
        not_before = time.monotonic() + _OVERTAKEN_SECONDS
        return lambda: time.monotonic() >= not_before and self._has_moved_on(auction)

    def _has_lull(self, auction: OpenAuction) -> bool:
        until = time.monotonic() + _LULL_SECONDS
        while not self._has_moved_on(auction):
            if time.monotonic() >= until:
                return True
            time.sleep(_LOOK_SECONDS)
        return False

    def _update_round(self, snapshot: Snapshot) -> None:
        redis, auction = self._redis, snapshot.auction
        start = patiently(lambda: round_start(redis, auction.id))
        if start is None:
            return
        key = job_key(start.job_id)
        solved, result = patiently(lambda: (stored_auction(redis, key), stored_result(redis, key)))
        if not (solved and result):
            # The job was deleted, so there is nothing to tell.
            self._store(auction, Update(FeedbackState(start.revision), {}, {}), is_final=True)
            return
        should_stop = partial(self._has_moved_on, auction)
        for update in round_updates(
            snapshot, start, solved.open(), Result.model_validate_json(result), should_stop
        ):
            if not self._store(auction, update, is_final=update.state.progress is None):
                return

    def _store(self, auction: OpenAuction, update: Update, *, is_final: bool) -> bool:
        job_id = self._attempt.job_id
        return patiently(lambda: store_update(self._redis, auction, job_id, update, is_final=is_final))

    def _has_moved_on(self, auction: OpenAuction) -> bool:
        with suppress(RedisError):
            return has_moved_on(self._redis, auction)
        return True
