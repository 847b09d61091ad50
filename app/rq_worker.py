"""The class for `rq worker --worker-class app.rq_worker.Worker`."""

from typing import Any

from redis import Redis

from app.logs import configure_logging
from app.settings import Settings
from worker.rq_worker import ForkingWorker
from worker.store.requirements import check_rights
from worker.warming import warm_up


class Worker(ForkingWorker):
    """Finds the queues and the serializer by itself, and takes its settings from `BIDPACK_*`."""

    def __init__(self, queues: object, name: str | None, connection: Redis, **ignored: Any) -> None:
        self._settings = Settings()
        connection.connection_pool.connection_kwargs["socket_timeout"] = self._settings.redis_timeout
        super().__init__(name, connection, self._settings.lease_seconds, self._settings.max_crashes)

    def bootstrap(self, *arguments: object, **keywords: object) -> None:
        check_rights(self.connection)
        configure_logging(self._settings)
        warm_up()
