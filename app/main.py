"""The FastAPI application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from fastapi_swagger import patch_fastapi  # type: ignore[import-untyped]

from app.api.context import Context
from app.api.middleware import Envelope
from app.api.problems import install_handlers
from app.api.routes import (
    auction_events,
    auctions,
    awards,
    bids,
    documents,
    events,
    explanations,
    feedback,
    invitations,
    jobs,
    operations,
    rounds,
    scenarios,
    terms,
)
from app.api.specification import DESCRIPTION, complete_specification
from app.dashboard import install_dashboard
from app.settings import Settings
from app.store_address import redis_url_of


def create_app(settings: Settings | None = None) -> FastAPI:
    """Connects to nothing until it serves. Without `settings`, they come from the environment."""
    settings = settings or Settings()
    app = FastAPI(
        title="bidpack",
        version=version("bidpack"),
        description=DESCRIPTION,
        root_path=settings.root_path,
        docs_url=None,
        redoc_url=None,
        swagger_ui_oauth2_redirect_url=None,
        generate_unique_id_function=lambda route: route.name,
        lifespan=_lifespan,
    )
    app.state.context = Context(settings, redis_url_of(settings))
    app.add_middleware(Envelope, context=app.state.context)
    install_handlers(app)
    app.include_router(jobs.router)
    app.include_router(documents.router)
    app.include_router(events.router)
    app.include_router(scenarios.router)
    app.include_router(explanations.router)
    app.include_router(auctions.router)
    app.include_router(auctions.shared_router)
    app.include_router(bids.router)
    app.include_router(terms.router)
    app.include_router(invitations.router)
    app.include_router(awards.router)
    app.include_router(awards.shared_router)
    app.include_router(rounds.router)
    app.include_router(feedback.router)
    app.include_router(feedback.shared_router)
    app.include_router(auction_events.router)
    app.include_router(operations.router)
    install_dashboard(app)
    # Swagger UI would otherwise keep the API key in the browser, and call its maker's validator.
    swagger = {"tryItOutEnabled": True, "persistAuthorization": False, "validatorUrl": None}
    patch_fastapi(app, redirect_from_root_to_docs=False, title="bidpack API", swagger_ui_parameters=swagger)
    complete_specification(app)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    context: Context = app.state.context
    context.readers.start()
    context.watcher.start()
    try:
        async with context.intake.running():
            yield
    finally:
        context.watcher.close()
