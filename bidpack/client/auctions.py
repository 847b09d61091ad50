"""The client's calls on auctions that collect bids over time."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, cast

from bidpack.client.models import AddedBids, Job, OpenAuction, StandingBid
from bidpack.client.transport import Transport, parse, segment
from bidpack.client.uploads import Upload, to_json, upload_parts
from bidpack.formats.source import Source
from bidpack.model.bid import Bid
from bidpack.model.json_form import bid_to_dict


class OpenAuctions:
    """`client.auctions`. Each call takes an auction or its id."""

    def __init__(self, transport: Transport) -> None:
        self._transport = transport

    def create(
        self,
        auction: Upload | None = None,
        *,
        reserves: Source | None = None,
        items: Source | None = None,
        rules: Source | None = None,
        idempotency_key: str | None = None,
        **options: Any,
    ) -> OpenAuction:
        """Open an auction, with or without bids. If it lists its items, no bid may name another."""
        parts = upload_parts(
            {} if auction is None else auction, options, reserves=reserves, items=items, rules=rules
        )
        return parse(self._transport.once("POST", "/v1/auctions", idempotency_key, **parts), OpenAuction)

    def get(self, auction: OpenAuction | str) -> OpenAuction:
        return parse(self._transport.send("GET", _path(auction)), OpenAuction)

    def add_bids(
        self,
        auction: OpenAuction | str,
        bids: Upload | list[Mapping[str, Any] | Bid],
        *,
        idempotency_key: str | None = None,
        **read_options: Any,
    ) -> AddedBids:
        """Add a list of bids, or those in some files: all of them or none."""
        entries: list[Any] = list(bids) if isinstance(bids, list | tuple) else []
        if isinstance(bids, list | tuple) and all(isinstance(entry, Mapping | Bid) for entry in entries):
            bids = {"bids": [bid_to_dict(bid) if isinstance(bid, Bid) else bid for bid in entries]}
        parts = upload_parts(cast(Upload, bids), read_options)
        return parse(
            self._transport.once("POST", _path(auction, "/bids"), idempotency_key, **parts), AddedBids
        )

    def bids(self, auction: OpenAuction | str) -> Iterator[StandingBid]:
        """The bids that are not withdrawn, oldest first."""
        return self._transport.pages(_path(auction, "/bids"), "bids", StandingBid)

    def withdraw(
        self, auction: OpenAuction | str, bid_id: str, *, idempotency_key: str | None = None
    ) -> None:
        self._transport.once("DELETE", _path(auction, f"/bids/{segment(bid_id)}"), idempotency_key)

    def close(self, auction: OpenAuction | str) -> OpenAuction:
        """End the bidding for good."""
        return parse(self._transport.send("POST", _path(auction, "/close")), OpenAuction)

    def delete(self, auction: OpenAuction | str) -> None:
        """Remove an auction with its bids. Its jobs stay."""
        self._transport.send("DELETE", _path(auction))

    def submit(
        self,
        auction: OpenAuction | str,
        *,
        name: str | None = None,
        rules: Iterable[Mapping[str, Any]] | None = None,
        exclude_bidders: Iterable[str] = (),
        exclude_bids: Iterable[str] = (),
        idempotency_key: str | None = None,
        **options: Any,
    ) -> Job:
        """Start a job on the bids that stand now, or for a what-if on fewer, or under other `rules`."""
        changes = {"name": name, "rules": None if rules is None else list(rules)}
        order = to_json(
            {"exclude_bidders": _listed(exclude_bidders), "exclude_bids": _listed(exclude_bids)}
            | {key: value for key, value in changes.items() if value is not None}
        )
        path = _path(auction, "/jobs")
        return parse(self._transport.once("POST", path, idempotency_key, content=order, params=options), Job)

    def jobs(self, auction: OpenAuction | str) -> Iterator[Job]:
        """The jobs made from an auction, newest first."""
        return self._transport.pages(_path(auction, "/jobs"), "jobs", Job)

    def all(self, status: Literal["open", "closed"] | None = None) -> Iterator[OpenAuction]:
        """The caller's auctions, newest first, without their items."""
        return self._transport.pages("/v1/auctions", "auctions", OpenAuction, status=status)


def _path(auction: OpenAuction | str, suffix: str = "") -> str:
    return f"/v1/auctions/{segment(auction.id if isinstance(auction, OpenAuction) else auction)}{suffix}"


def _listed(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)
