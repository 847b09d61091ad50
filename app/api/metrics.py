"""Prometheus metrics. They are kept in Redis, so every API process reports those of the whole service."""

from collections.abc import Iterator
from itertools import accumulate

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from worker.store.census import Census
from worker.store.scripts import BUCKETS


class ServiceMetrics(Collector):
    """No metric names a tenant or a job: the route needs no key."""

    def __init__(self, census: Census) -> None:
        self._census = census

    def collect(self) -> Iterator[Metric]:
        census = self._census
        yield GaugeMetricFamily("bidpack_queue_depth", "Jobs waiting for a worker.", census.queued)
        yield GaugeMetricFamily("bidpack_jobs_running", "Jobs being solved.", census.running)
        yield GaugeMetricFamily("bidpack_workers", "Warm workers with a live lease.", len(census.workers))
        yield CounterMetricFamily("bidpack_jobs_accepted", "Jobs stored.", self._count("accepted"))
        ended = CounterMetricFamily("bidpack_jobs_ended", "Jobs ended, by outcome.", labels=["status"])
        for status in ("succeeded", "failed", "cancelled"):
            ended.add_metric([status], self._count(f"ended:{status}"))
        yield ended
        yield CounterMetricFamily("bidpack_worker_crashes", "Workers lost mid-job.", self._count("crashes"))
        yield self._histogram("wait", "Time from acceptance to the first start.")
        yield self._histogram("solve", "Time from a job's start to its stored result.")

    def _count(self, name: str) -> int:
        return self._census.counters.get(name, 0)

    def _histogram(self, name: str, description: str) -> Metric:
        bounds = (*BUCKETS, "+Inf")
        counts = accumulate(self._count(f"{name}:{bound}") for bound in bounds)
        return HistogramMetricFamily(
            f"bidpack_job_{name}_seconds",
            description,
            buckets=list(zip(bounds, counts, strict=True)),
            sum_value=self._count(f"{name}:milliseconds") / 1000,
        )
