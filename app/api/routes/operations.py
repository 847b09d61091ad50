"""Health checks and metrics. They need no key, and say nothing of any tenant."""

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from app.api.context import AppContext
from app.api.metrics import ServiceMetrics
from app.api.problems import ApiError, problems
from bidpack.protocol.operations import Health, Readiness
from worker.store.census import take_census
from worker.store.requirements import check_rights

router = APIRouter(tags=["operations"], responses=problems(403, 503))


@router.get("/healthz")
async def check_health() -> Health:
    """Whether this process is alive."""
    return Health(status="ok")


@router.get("/readyz")
def check_readiness(context: AppContext) -> Readiness:
    """Whether Redis takes writes and grants the rights, and a worker is there."""
    check_rights(context.redis)
    workers = len(take_census(context.redis).workers)
    if not workers:
        raise ApiError(503, "no_workers", "No worker is ready. Jobs are accepted, and wait for one.")
    return Readiness(status="ok", workers=workers)


@router.get("/metrics", response_class=PlainTextResponse)
def get_metrics(context: AppContext) -> PlainTextResponse:
    """Prometheus metrics of the whole service."""
    text = generate_latest(ServiceMetrics(take_census(context.redis)))
    return PlainTextResponse(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)
