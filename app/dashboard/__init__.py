"""The dashboard: static files that use only the public API."""

from pathlib import Path

from fastapi import FastAPI, Request, Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

# Trusted types make the browser refuse any string as markup, so a name cannot become an element.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'"
)
# `no-cache` asks each time, so that modules of two releases never meet.
_HEADERS = {"Content-Security-Policy": _POLICY, "Cache-Control": "no-cache", "Referrer-Policy": "same-origin"}


class _Files(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update(_HEADERS)
        return response


def install_dashboard(app: FastAPI) -> None:
    files = _Files(directory=Path(__file__).with_name("static"), follow_symlink=True)

    async def page(request: Request) -> Response:
        return await files.get_response("index.html", request.scope)

    async def bidder_page(request: Request) -> Response:
        return await files.get_response("bid.html", request.scope)

    app.add_route("/bid", bidder_page, methods=["GET"], include_in_schema=False)
    app.add_route("/", page, methods=["GET"], include_in_schema=False)
    app.mount("/dashboard", files)
