"""Whom a service without API keys answers.

Loopback alone is not enough: any web page that the auctioneer opens can send requests to localhost, from its
own origin or under a name that it rebinds to 127.0.0.1.
"""

from ipaddress import IPv4Address, IPv6Address, ip_address
from urllib.parse import urlsplit

from starlette.requests import HTTPConnection

from app.settings import Settings

_CURE = "Create an API key with `bidpack keys create`"


def why_foreign(request: HTTPConnection, settings: Settings) -> str | None:
    """The reason to refuse this request while there are no keys, if there is one."""
    if not (settings.allow_unauthenticated or (request.client and is_loopback(request.client.host))):
        return f"Without API keys, bidpack answers only its own machine. {_CURE}."
    host = request.headers.get("host", "").lower()
    if not _is_our_host(host, settings):
        return f"Without API keys, bidpack refuses a foreign Host. {_CURE}, or set BIDPACK_ALLOWED_HOSTS."
    origin = request.headers.get("origin")
    if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
        return f"Without API keys, bidpack refuses requests from other web sites. {_CURE}."
    return None


def is_loopback(host: str) -> bool:
    address = _address(host)
    return host == "localhost" if address is None else address.is_loopback


def _is_our_host(header: str, settings: Settings) -> bool:
    try:
        parts = urlsplit(f"//{header}")
    except ValueError:
        return False
    if parts.hostname is None or parts.netloc != header or "@" in header:
        return False
    # Only a name can be rebound, so a service open to its network answers to any address.
    open_address = settings.allow_unauthenticated and _address(parts.hostname) is not None
    return open_address or is_loopback(parts.hostname) or parts.hostname in settings.allowed_hosts


def _address(host: str) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(host)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address
