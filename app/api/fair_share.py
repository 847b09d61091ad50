"""Sharing something scarce between tenants: bytes of memory, or reader processes."""

import asyncio
from collections import Counter, deque
from dataclasses import dataclass, field


@dataclass(eq=False)
class Claim:
    tenant: str
    amount: int
    granted: asyncio.Event = field(default_factory=asyncio.Event)


class FairShare:
    """A tenant's claims are granted in order, and the tenant that holds least goes first.

    Past `capacity` lies a `reserve`, only for tenants that hold nothing. So no tenant can shut out another.
    """

    def __init__(self, capacity: int, reserve: int) -> None:
        self._capacity = capacity
        self._reserve = reserve
        self._held: Counter[str] = Counter()
        self._waiting: dict[str, deque[Claim]] = {}

    async def acquire(self, tenant: str, amount: int) -> Claim:
        """`amount` is at most the capacity and the reserve together. Hand the claim to `shrink` when done."""
        claim = Claim(tenant, amount)
        self._waiting.setdefault(tenant, deque()).append(claim)
        self._grant()
        try:
            await claim.granted.wait()
        except asyncio.CancelledError:
            if not claim.granted.is_set():
                self._waiting[tenant].remove(claim)
                claim.amount = 0
            self.shrink(claim)
            raise
        return claim

    def shrink(self, claim: Claim, amount: int = 0) -> None:
        """Give back all of a claim but `amount`."""
        freed = max(0, claim.amount - amount)
        claim.amount -= freed
        self._held[claim.tenant] -= freed
        self._grant()

    def _grant(self) -> None:
        while due := [claims[0] for claims in self._waiting.values() if claims and self._fits(claims[0])]:
            claim = min(due, key=lambda claim: self._held[claim.tenant])
            # Among equals, a tenant that has just been served goes last.
            self._waiting[claim.tenant] = self._waiting.pop(claim.tenant)
            self._waiting[claim.tenant].popleft()
            self._held[claim.tenant] += claim.amount
            claim.granted.set()

    def _fits(self, claim: Claim) -> bool:
        room = self._capacity + (0 if self._held[claim.tenant] else self._reserve)
        return self._held.total() + claim.amount <= room
