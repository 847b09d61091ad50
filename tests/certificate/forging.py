"""Making results that are true of something else."""

import copy

from bidpack import Auction, solve
from bidpack.certificate.canonical import auction_sha256
from bidpack.model.gap import relative_gap
from bidpack.model.result import Ties


def changed(document, pointer, value):
    """A copy with `value` at `pointer`; a callable gets the old value."""
    document = parent = copy.deepcopy(document)
    *path, key = (int(part) if part.isdigit() else part for part in pointer.split("/"))
    for part in path:
        parent = parent[part]
    parent[key] = value(parent[key]) if callable(value) else value
    return document


def result_for(auction, genuine, **options):
    """A result that is true of another auction, with this one's hash."""
    return changed(solve(genuine, **options).to_dict(), "certificate/auction_sha256", auction_sha256(auction))


def rigged(tender, *shut_out):
    """The best award of a purchase without some bidders. It calls itself feasible, and has the true bound."""
    honest = solve(tender)
    unfair = solve(tender | {"bids": [bid for bid in tender["bids"] if bid["bidder"] not in shut_out]})
    certificate = honest.certificate.model_copy(update={"proof": "none", "proof_text": None})
    update = {"status": "feasible", "lower_bound": honest.bound, "certificate": certificate}
    update["ties"] = Ties(unique=None, settled=False)
    return unfair.model_copy(update=update | {"gap": relative_gap(unfair.objective, honest.bound)}).to_dict()


def without_an_award(tender):
    """A result of a purchase that says that none was found."""
    nothing = dict.fromkeys(("cost", "objective", "gap", "savings")) | {"winners": [], "rules": []}
    payments = {"rule": "pay_as_bid", "exact": True, "total": "0", "bidders": []}
    return rigged(tender) | nothing | {"status": "unknown", "payments": payments}


def with_endless_proof(rings=45):
    """An auction, and its result with a proof that asks for a search of cliques, which odd rings defeat."""
    bids = [
        {"items": [f"{ring}/{seat}", f"{ring}/{(seat + 1) % 5}"], "price": 3}
        for ring in range(rings)
        for seat in range(5)
    ]
    auction = Auction(bids)
    result = solve(auction).to_dict()
    lines = (
        f'["bidpack-proof",1,"{auction_sha256(auction)}"]',
        f'["allocation","{result["objective"]}"]',
        f'["cliques",{2**61}]',
        '["end"]',
    )
    return auction, changed(result, "certificate/proof_text", "\n".join(lines) + "\n")
