"""`bidpack scenario`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.auction_files import FILES_HELP, read_auction, read_flags
from app.cli.flags import with_flag_names
from app.cli.outputs import check_outputs, write_file
from app.cli.terminal import print_json, reported_errors, say
from bidpack.formats.json import load_json
from bidpack.formats.source import refusal
from bidpack.model.auction import Auction
from bidpack.model.errors import InputError, Problem, quoted, suggestion
from bidpack.scenarios import scenario

_FLAGS = {
    "name": "--new-name",
    "criteria": "--weight",
    "bidder_values": "--value",
    "exclude_bidders": "--exclude-bidder",
    "exclude_bids": "--exclude-bid",
    "require_bids": "--require-bid",
    "reprice_bids": "--reprice-bid",
}


def _repeatable(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=f"{text} Repeatable.", show_default=False)


@read_flags
def scenario_command(
    files: Annotated[list[str], typer.Argument(metavar="AUCTION...", help=FILES_HELP)],
    exclude_bidder: Annotated[list[str] | None, _repeatable("NAME", "Leave out this bidder's bids.")] = None,
    exclude_bid: Annotated[list[str] | None, _repeatable("ID", "Leave out this bid.")] = None,
    require_bid: Annotated[list[str] | None, _repeatable("ID", "This bid must win.")] = None,
    reprice_bid: Annotated[list[str] | None, _repeatable("ID=PRICE", "Give a bid another price.")] = None,
    weight: Annotated[
        list[str] | None, _repeatable("CRITERION=WEIGHT", "Give a criterion another weight.")
    ] = None,
    value: Annotated[
        list[str] | None, _repeatable("BIDDER:CRITERION=VALUE", "Give a bidder a default for a criterion.")
    ] = None,
    new_rules: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A JSON list of rules, in place of the auction's.")
    ] = None,
    no_rules: Annotated[bool, typer.Option("--no-rules", help="Drop all the auction's rules.")] = False,
    new_name: Annotated[str | None, typer.Option(metavar="TEXT", help="The scenario's name.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="A .json file. Default: stdout.")
    ] = None,
    **flags: Any,
) -> None:
    """Write an auction with something changed, as JSON, for `bidpack solve`."""
    auction, _, _, paths = read_auction(files, flags)
    with reported_errors(str(new_rules)):
        rules = load_json(new_rules) if new_rules else None
    with reported_errors():
        if new_rules and no_rules:
            raise refusal("give --new-rules or --no-rules, not both")
        check_outputs([output] if output else [], [*paths, *filter(None, [new_rules])], [".json"])
        prices = dict(
            _pair(text, "--reprice-bid", "a bid's id and its price, as in a1=95")
            for text in reprice_bid or ()
        )
        criteria, values = _criteria(auction, weight or []), _bidder_values(auction, value or [])
        try:
            changed = scenario(
                auction,
                name=new_name,
                rules=[] if no_rules else rules,
                criteria=criteria,
                bidder_values=values,
                exclude_bidders=exclude_bidder,
                exclude_bids=exclude_bid,
                require_bids=require_bid,
                reprice_bids=prices,
            )
        except InputError as error:
            raise InputError(map(_at_flag, error.errors)) from None
        document = json.dumps(changed.to_dict(), ensure_ascii=False, indent=2)
        if output:
            write_file(output, f"{document}\n".encode())
        else:
            print_json(document)
    # The JSON form has no place for them.
    for notice in changed.warnings:
        say(f"Warning: {with_flag_names(notice.message)}", "yellow", stderr=True)


def _pair(text: str, flag: str, wanted: str) -> tuple[str, str]:
    name, _, number = text.rpartition("=")
    if not name:
        raise refusal(f"give {wanted}, not {quoted(text)}", flag)
    return name, number


def _criteria(auction: Auction, weights: list[str]) -> list[dict[str, Any]] | None:
    """Those that are not named keep their weights."""
    criteria = {criterion.name: criterion.to_dict() for criterion in auction.criteria}
    for text in weights:
        name, weight = _pair(text, "--weight", "a criterion and its weight, as in 'lead days=0.40'")
        if name not in criteria:
            raise refusal(f"there is no criterion {quoted(name)}{suggestion(name, criteria)}", "--weight")
        criteria[name]["weight"] = weight
    return list(criteria.values()) if weights else None


def _bidder_values(auction: Auction, texts: list[str]) -> dict[str, dict[str, str]]:
    values: dict[str, dict[str, str]] = {}
    for text in texts:
        wanted = "a bidder, a criterion and a value, as in Alder:quality=4"
        names, number = _pair(text, "--value", wanted)
        # Either name may hold a colon, and the criteria are known.
        known = (one.name for one in auction.criteria if names.endswith(f":{one.name}"))
        if (criterion := max(known, key=len, default=None)) is None:
            raise refusal(f"{quoted(text)} names no criterion of the auction; give {wanted}", "--value")
        values.setdefault(names.removesuffix(f":{criterion}"), {})[criterion] = number
    return values


def _at_flag(fault: Problem) -> Problem:
    key = fault.location.removeprefix("/").partition("/")[0]
    return fault._replace(location=_FLAGS.get(key, fault.location))
