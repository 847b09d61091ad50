"""Winner determination for combinatorial auctions."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bidpack.auction import Auction
    from bidpack.certificate.verify import Verification, verify
    from bidpack.client import Client
    from bidpack.errors import BidpackError, InputError
    from bidpack.formats import read
    from bidpack.options import Options
    from bidpack.result import Progress, Result
    from bidpack.solving import solve

__all__ = [
    "Auction",
    "BidpackError",
    "Client",
    "InputError",
    "Options",
    "Progress",
    "Result",
    "Verification",
    "read",
    "solve",
    "verify",
]

# Imported on first use, so that a client or a verifier never loads numba or HiGHS.
_MODULES = {
    "Auction": "auction",
    "BidpackError": "errors",
    "Client": "client",
    "InputError": "errors",
    "Options": "options",
    "Progress": "result",
    "Result": "result",
    "Verification": "certificate.verify",
    "read": "formats",
    "solve": "solving",
    "verify": "certificate.verify",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'bidpack' has no attribute {name!r}")
    return getattr(import_module(f"bidpack.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
