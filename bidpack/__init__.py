"""Winner determination for combinatorial auctions."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bidpack.archive.verify import verify_archive
    from bidpack.certificate.verify import verify
    from bidpack.client import Client
    from bidpack.formats import read
    from bidpack.model.auction import Auction
    from bidpack.model.errors import BidpackError, InputError
    from bidpack.model.explanation import Explanation
    from bidpack.model.options import Options
    from bidpack.model.result import Progress, Result
    from bidpack.model.verification import Verification
    from bidpack.reports.comparison import compare
    from bidpack.scenarios import scenario
    from bidpack.solving import explain, prove, solve

__all__ = [
    "Auction",
    "BidpackError",
    "Client",
    "Explanation",
    "InputError",
    "Options",
    "Progress",
    "Result",
    "Verification",
    "compare",
    "explain",
    "prove",
    "read",
    "scenario",
    "solve",
    "verify",
    "verify_archive",
]

# Imported on first use, so that a client or a verifier never loads numba or HiGHS.
_MODULES = {
    "Auction": "model.auction",
    "BidpackError": "model.errors",
    "Client": "client",
    "Explanation": "model.explanation",
    "InputError": "model.errors",
    "Options": "model.options",
    "Progress": "model.result",
    "Result": "model.result",
    "Verification": "model.verification",
    "compare": "reports.comparison",
    "explain": "solving",
    "prove": "solving",
    "read": "formats",
    "scenario": "scenarios",
    "solve": "solving",
    "verify": "certificate.verify",
    "verify_archive": "archive.verify",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'bidpack' has no attribute {name!r}")
    return getattr(import_module(f"bidpack.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
