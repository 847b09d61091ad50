"""Getting the solver's kernels into a process, so that those forked from it start warm."""

import gc
import logging
import multiprocessing
import os
import signal
import threading

import worker.task  # noqa: F401
from bidpack import solving
from worker.processes import die_with_parent, yield_to_others

log = logging.getLogger("bidpack.worker")


def warm_up() -> None:
    """Load and call every kernel."""
    if not solving.is_compiled():
        log.warning("Compiling the solver's kernels. This happens once, and takes a minute or two.")
    solving.warm_up()
    # The collector would otherwise copy every inherited page into each work process.
    gc.collect()
    gc.freeze()


class Warming:
    """Warms this process at once if the kernels are compiled. If not, nobody waits for that.

    Small auctions need no kernel, and a large one compiles what it needs. Meanwhile a process of low
    priority fills the cache, and then a thread loads it.
    """

    def __init__(self) -> None:
        self.is_warm = solving.is_compiled()
        self._compiler = multiprocessing.get_context("fork").Process(
            target=_compile, args=(os.getpid(),), daemon=True
        )
        self._loader = threading.Thread(target=warm_up, daemon=True)
        if self.is_warm:
            warm_up()
        else:
            self._compiler.start()

    @property
    def is_loading(self) -> bool:
        """A fork now would inherit locks that the thread holds."""
        return self._loader.is_alive()

    def advance(self) -> bool:
        """Call often. True once: when this process has become warm, and its earlier forks are not."""
        if self.is_warm or self._compiler.exitcode != 0 or self.is_loading:
            return False
        if self._loader.ident is None:
            self._loader.start()
            return False
        log.info("The kernels are compiled")
        self.is_warm = True
        return True


def _compile(parent: int) -> None:
    die_with_parent(parent)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    yield_to_others()
    warm_up()
    # A cache that cannot be written leaves nothing to load.
    raise SystemExit(0 if solving.is_compiled() else 1)
