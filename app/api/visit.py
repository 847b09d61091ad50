"""The request that is being served, for code that shares out memory and readers on its behalf."""

from contextlib import ExitStack
from contextvars import ContextVar

from app.api.fair_share import Party
from worker.store.scripts import DEFAULT_TENANT


class Visit:
    def __init__(self) -> None:
        self.party = Party(DEFAULT_TENANT)
        """Whose share the request uses, once `app.api.access` knows."""
        self.uploads = ExitStack()
        """Closing this gives back the room that the request's upload takes."""


current_visit: ContextVar[Visit] = ContextVar("current_visit")
