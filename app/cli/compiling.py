"""What the user sees when a solve needs a kernel that has not been compiled yet."""

import threading
from contextlib import AbstractContextManager, ExitStack
from typing import Any

from numba.core import event

from app.cli.progress import quitting_on_ctrl_c
from app.cli.terminal import say


def compilation_notice(*, quiet: bool) -> AbstractContextManager[Any]:
    notice: AbstractContextManager[Any] = event.install_listener("numba:compile", _Notice(quiet))
    return notice


class _Notice(event.Listener):  # type: ignore[misc]
    def __init__(self, quiet: bool) -> None:
        self._is_due = not quiet
        self._compiling: list[ExitStack] = []

    def on_start(self, _event: object) -> None:
        if self._is_due:
            self._is_due = False
            say("Compiling the solver's kernels. This happens once, and can take a minute.", stderr=True)
        # Only the main thread compiles before the search, when there is nothing to keep.
        if threading.current_thread() is threading.main_thread():
            self._compiling.append(ExitStack())
            self._compiling[-1].enter_context(quitting_on_ctrl_c())

    def on_end(self, _event: object) -> None:
        if threading.current_thread() is threading.main_thread():
            self._compiling.pop().close()
