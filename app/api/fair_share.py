"""Sharing something scarce among tenants and their invited bidders: bytes of memory, or reader processes."""

import asyncio
from collections import Counter, deque
from dataclasses import dataclass, field
from typing import NamedTuple


class Party(NamedTuple):
    """One invitation of a tenant or, without one, all that tenant's keys."""

    tenant: str
    invitation: str = ""


@dataclass(eq=False)
class Claim:
    party: Party
    amount: int
    granted: asyncio.Event = field(default_factory=asyncio.Event)


class FairShare:
    """A party's claims are granted in order. The tenant that holds least goes first, and within it the party.

    Past `capacity` lie two reserves, only for parties that hold nothing, so that nobody can be shut out.
    Invitations can fill the first. The second is for a tenant's keys, and for a tenant that holds nothing.
    """

    def __init__(self, capacity: int, *, for_tenants: int, for_invitations: int = 0) -> None:
        self._capacity, self._for_tenants, self._for_invitations = capacity, for_tenants, for_invitations
        self._of_party: Counter[Party] = Counter()
        self._of_tenant: Counter[str] = Counter()
        self._waiting: dict[Party, deque[Claim]] = {}

    async def acquire(self, party: Party, amount: int) -> Claim:
        """`amount` is at most the capacity and the tenants' reserve. Hand the claim to `shrink` when done."""
        claim = Claim(party, amount)
        self._waiting.setdefault(party, deque()).append(claim)
        self._grant()
        try:
            await claim.granted.wait()
        except asyncio.CancelledError:
            if not claim.granted.is_set():
                self._dequeue(claim)
                claim.amount = 0
            self.shrink(claim)
            raise
        return claim

    def shrink(self, claim: Claim, amount: int = 0) -> None:
        """Give back all of a claim but `amount`."""
        freed = max(0, claim.amount - amount)
        claim.amount -= freed
        self._of_party -= Counter({claim.party: freed})
        self._of_tenant -= Counter({claim.party.tenant: freed})
        self._grant()

    def _grant(self) -> None:
        while due := [claims[0] for claims in self._waiting.values() if self._fits(claims[0])]:
            claim = min(due, key=lambda one: (self._of_tenant[one.party.tenant], self._of_party[one.party]))
            self._dequeue(claim)
            self._of_party[claim.party] += claim.amount
            self._of_tenant[claim.party.tenant] += claim.amount
            claim.granted.set()

    def _dequeue(self, claim: Claim) -> None:
        """Among equals, its party then goes last."""
        claims = self._waiting.pop(claim.party)
        claims.remove(claim)
        if claims:
            self._waiting[claim.party] = claims

    def _fits(self, claim: Claim) -> bool:
        party, in_use = claim.party, self._of_tenant.total()
        room = self._capacity
        if not self._of_party[party]:
            # What invitations have taken of their reserve must not shut out anyone else.
            by_invitations = sum(held for other, held in self._of_party.items() if other.invitation)
            room += self._for_invitations if party.invitation else min(self._for_invitations, by_invitations)
            if not party.invitation or not self._of_tenant[party.tenant]:
                room += self._for_tenants
        return in_use + claim.amount <= room
