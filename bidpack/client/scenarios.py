"""The body of a request for a scenario."""

from collections.abc import Iterable, Mapping
from typing import Any

from bidpack.client.uploads import to_json


def scenario_body(
    name: str | None,
    rules: Iterable[Mapping[str, Any]] | None,
    reprice_bids: Mapping[str, Any] | None,
    **lists: Iterable[str],
) -> bytes:
    """Without the keys that are not used, which an older service would refuse."""
    body: dict[str, Any] = {
        key: [names] if isinstance(names, str) else list(names) for key, names in lists.items()
    }
    body = {key: value for key, value in (body | {"reprice_bids": reprice_bids}).items() if value}
    given = {"name": name, "rules": None if rules is None else list(rules)}
    return to_json(body | {key: value for key, value in given.items() if value is not None})
