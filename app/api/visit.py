"""The request that is being served, for code that shares out memory and readers on its behalf."""

from contextlib import ExitStack
from contextvars import ContextVar

from fastapi.security.utils import get_authorization_scheme_param
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers

from app.keys import KeyStore
from worker.store.scripts import DEFAULT_TENANT


class Visit:
    def __init__(self, headers: Headers, keys: KeyStore) -> None:
        self._secret = get_authorization_scheme_param(headers.get("authorization"))[1]
        self._keys = keys
        self.uploads = ExitStack()
        """Closing this gives back the room that the request's upload takes."""

    async def tenant(self) -> str:
        """Whose share the request uses. What it may do is for `app.api.access` to say."""
        key = await run_in_threadpool(self._keys.find, self._secret) if self._secret else None
        return key.tenant if key else DEFAULT_TENANT


current_visit: ContextVar[Visit] = ContextVar("current_visit")
