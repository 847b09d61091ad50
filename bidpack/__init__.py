"""Winner determination for combinatorial auctions."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bidpack.certificate.verify import verify
    from bidpack.client import Client
    from bidpack.formats import read
    from bidpack.model.auction import Auction
    from bidpack.model.errors import BidpackError, InputError
    from bidpack.model.options import Options
    from bidpack.model.result import Progress, Result
    from bidpack.model.verification import Verification
    from bidpack.solving import prove, solve

__all__ = [
    "Auction",
    "BidpackError",
    "Client",
    "InputError",
    "Options",
    "Progress",
    "Result",
    "Verification",
    "prove",
    "read",
    "solve",
    "verify",
]

# Imported on first use, so that a client or a verifier never loads numba or HiGHS.
_MODULES = {
    "Auction": "model.auction",
    "BidpackError": "model.errors",
    "Client": "client",
    "InputError": "model.errors",
    "Options": "model.options",
    "Progress": "model.result",
    "Result": "model.result",
    "Verification": "model.verification",
    "prove": "solving",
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
