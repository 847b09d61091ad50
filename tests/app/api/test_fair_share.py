import asyncio

from app.api.fair_share import FairShare


async def ask(share, *claims):
    tasks = [asyncio.create_task(share.acquire(*claim)) for claim in claims]
    await asyncio.sleep(0)
    return tasks


async def granted(tasks):
    await asyncio.sleep(0)
    return [task.done() for task in tasks]


def test_the_reserve_is_only_for_a_tenant_that_holds_nothing_and_the_one_with_least_goes_next():
    async def story():
        share = FairShare(2, reserve=1)
        tasks = await ask(share, *((tenant, 1) for tenant in "AAABC"))
        assert await granted(tasks) == [True, True, False, True, False]
        share.shrink(tasks[0].result())
        assert await granted(tasks) == [True, True, False, True, True]

    asyncio.run(story())


def test_a_tenants_small_claim_does_not_overtake_its_large_one_unless_that_gives_up():
    async def story():
        share = FairShare(10, reserve=0)
        first, large, small = await ask(share, ("A", 8), ("A", 9), ("A", 4))
        share.shrink(first.result(), 5)
        assert await granted([large, small]) == [False, False]
        large.cancel()
        await asyncio.sleep(0)
        assert await granted([small]) == [True]

    asyncio.run(story())
