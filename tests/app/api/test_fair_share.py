import asyncio

from app.api.fair_share import FairShare, Party


async def ask(share, *claims):
    tasks = [asyncio.create_task(share.acquire(Party(*party.split()), amount)) for party, amount in claims]
    await asyncio.sleep(0)
    return tasks


async def granted(tasks):
    await asyncio.sleep(0)
    return [task.done() for task in tasks]


def test_the_reserve_is_only_for_a_tenant_that_holds_nothing_and_the_one_with_least_goes_next():
    async def story():
        share = FairShare(2, for_tenants=1)
        tasks = await ask(share, *((tenant, 1) for tenant in "AAABC"))
        assert await granted(tasks) == [True, True, False, True, False]
        share.shrink(tasks[0].result())
        assert await granted(tasks) == [True, True, False, True, True]

    asyncio.run(story())


def test_a_tenants_small_claim_does_not_overtake_its_large_one_unless_that_gives_up():
    async def story():
        share = FairShare(10, for_tenants=0)
        first, large, small = await ask(share, ("A", 8), ("A", 9), ("A", 4))
        share.shrink(first.result(), 5)
        assert await granted([large, small]) == [False, False]
        large.cancel()
        await asyncio.sleep(0)
        assert await granted([small]) == [True]

    asyncio.run(story())


def test_a_busy_invitation_shuts_out_neither_a_rival_nor_its_auctioneer_nor_another_tenant():
    async def story():
        share = FairShare(1, for_tenants=2, for_invitations=1)
        tasks = await ask(share, *((party, 1) for party in ("A x", "A x", "A y", "A z", "A", "B x")))
        assert await granted(tasks) == [True, False, True, False, True, True]
        for done in (0, 4, 5):
            share.shrink(tasks[done].result())
        assert sum(await granted(tasks)) == 5

    asyncio.run(story())
