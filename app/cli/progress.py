"""While a solve runs: its progress, and Ctrl-C."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from app.cli.terminal import EXIT_INTERRUPTED, console, say
from bidpack.formats.wording import amount_writer
from bidpack.model.result import Progress

_SECONDS_BETWEEN_LINES = 1.0


@contextmanager
def progress_display(*, quiet: bool) -> Iterator[Callable[[Progress], None]]:
    """One changing line on a terminal; elsewhere a line a second while there is news."""
    errors = console(stderr=True)
    if quiet:
        yield lambda _progress: None
    elif errors.is_terminal:
        with errors.status("Solving. Ctrl-C stops and keeps the best so far.") as status:
            yield lambda progress: status.update(f"{_describe(progress)}  (Ctrl-C stops)")
    else:
        yield _line_printer()


def _line_printer() -> Callable[[Progress], None]:
    last_seconds, last_news = 0.0, ""

    def print_line(progress: Progress) -> None:
        nonlocal last_seconds, last_news
        if progress.seconds >= last_seconds + _SECONDS_BETWEEN_LINES and _news(progress) != last_news:
            last_seconds, last_news = progress.seconds, _news(progress)
            say(_describe(progress), stderr=True)

    return print_line


def _describe(progress: Progress) -> str:
    return f"{progress.seconds:5.1f} s  {_news(progress)}"


def _news(progress: Progress) -> str:
    write = amount_writer((progress.objective, progress.bound))
    news = ["no allocation yet" if progress.objective is None else f"best {write(progress.objective)}"]
    if progress.bound is not None:
        news.append(f"{'lower' if progress.upper_bound is None else 'upper'} bound {write(progress.bound)}")
    if progress.phase == "payments":
        news.append(f"payments {progress.done or 0}/{progress.total or '?'}")
    elif progress.gap is not None:
        news.append(f"gap {progress.gap:.2%}")
    return "  ".join(news)


@contextmanager
def interruption() -> Iterator[Callable[[], bool]]:
    """Whether Ctrl-C has been pressed. A second one interrupts as usual."""
    pressed = threading.Event()

    def on_signal(_number: int, _frame: FrameType | None) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with _on_ctrl_c(on_signal):
        yield pressed.is_set


@contextmanager
def quitting_on_ctrl_c() -> Iterator[None]:
    """For work with nothing to keep. The compiler swallows a KeyboardInterrupt, and then fails oddly."""

    def quit_now(_number: int, _frame: FrameType | None) -> None:
        os.write(2, b"Interrupted.\n")
        os._exit(EXIT_INTERRUPTED)

    with _on_ctrl_c(quit_now):
        yield


@contextmanager
def _on_ctrl_c(handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    previous = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
