import pytest

from tests.app.calls import SMALL, solved, submit
from tests.app.dashboard.steps import drop, press, rows, section, see
from tests.service import Service
from tests.worker.steps import enlist, take


def enter_key(page, key):
    page.get_by_label("API key", exact=True).fill(key)
    press(page, "Use this key")


def test_a_key_is_asked_for_and_kept_for_the_tab(visit, keyed_service):
    job = solved(keyed_service.client(keyed_service.create_key("browser")))
    page = visit(keyed_service, f"#/jobs/{job['id']}")
    press(page, "Cancel")
    press(page, "Enter a key")
    enter_key(page, "bp_wrong")
    see(page, "That key is unknown")
    enter_key(page, keyed_service.create_key("browser", read_only=True))
    see(section(page, "Result"), "Proven best")

    page.reload()
    press(page, "Delete this job")
    press(page, "Delete job")
    see(page, "This API key is read-only")
    press(page, "Cancel")
    assert page.evaluate("localStorage.length") == 0

    press(page, "Change the API key")
    enter_key(page, keyed_service.create_key("another-browser"))
    see(page, "Not found")


@pytest.mark.slow
def test_jobs_in_every_state_and_an_outage(visit, tmp_path):
    with Service(tmp_path, workers=0) as service:
        page = visit(service, "#/jobs")
        see(page, "No jobs yet")
        failed, queued = (submit(service.http, SMALL | {"name": name}) for name in ("Doomed", "Waiting"))
        worker = enlist(service.redis, "gone", max_crashes=1)
        take(worker)
        worker.record_exit(crashed=True)

        page.get_by_label("Failed").check()
        assert page.url.endswith("#/jobs?status=failed")
        assert [row[1] for row in rows(page)] == ["Failed"]
        page.get_by_role("link", name="Doomed").click()
        see(page, "The worker died")
        press(page, "Delete this job")
        press(page, "Delete job")
        page.get_by_role("link", name="Waiting").click()
        assert service.http.get(f"/v1/jobs/{failed}").status_code == 404
        see(page, "Waiting for a worker")
        assert page.url.endswith(queued)
    see(page, "Reconnecting")

    with Service(tmp_path, workers=0, port=service.url.rpartition(":")[2]):
        see(page, "Waiting for a worker")
        press(page, "Stop")
        see(page, "Stopped before it began")


def test_an_auction_from_opening_to_a_what_if(visit, service):
    page = visit(service, "#/auctions")
    dialog, bids = page.get_by_role("dialog"), section(page, "Bids")
    press(page, "New auction")
    dialog.get_by_label("Name", exact=True).fill("Timber")
    dialog.get_by_label("Items for sale").fill("oak = 5\nash")
    press(dialog, "Open for bids")
    assert rows(section(page, "Items")) == [["oak", "5"], ["ash", "–"]]  # noqa: RUF001

    press(page, "Add a bid")
    dialog.get_by_label("Bidder", exact=True).fill("Holt")
    dialog.get_by_label("oak").check()
    dialog.get_by_label("Price").fill("ten")
    press(dialog, "Add bid")
    see(dialog, "The price must be a number")
    dialog.get_by_label("Price").fill("10")
    press(dialog, "Add bid")
    see(bids, "Holt")

    drop(page, "late.csv", "id,bidder,items,price\na/1,Birch,oak,30\nc,Carver,oak,7\nd,Dale,ash,1\n")
    see(dialog, "Prices from")
    press(dialog, "Add these bids")
    press(bids, "Withdraw bid a/1")
    press(dialog, "Withdraw bid")
    bids.get_by_text("Birch").wait_for(state="detached")
    press(page, "Close bidding")
    press(dialog, "Close for good")
    see(page.locator(".heading .badge"), "Closed")
    assert [row[0] for row in rows(bids)] == ["Holt bid 0", "Carver bid c", "Dale bid d"]

    page.get_by_text("What if some had not bid?").click()
    page.get_by_label("Bidders to leave out").fill("Holt")
    press(page, "Solve the what-if")
    assert [row[0] for row in rows(section(page, "Winners"))] == ["Carver", "Dale"]
    see(page, "This is a what-if without bidder 'Holt'")
    page.get_by_role("link", name="Its auction").click()
    see(section(page, "Jobs"), "What-if: Timber")


def test_a_file_opens_an_auction_whose_bids_can_be_paged_and_found(visit, service):
    page = visit(service)
    drop(page, "many.csv", "items,price\n" + "".join(f"lot{n},{n}\n" for n in range(40)))
    see(page, "Prices from")
    press(page, "Open it for more bids")
    bids = section(page, "Bids")
    press(bids, "Next page")
    see(bids, "lot15")
    bids.get_by_role("searchbox").fill("39")
    see(bids, "lot39")
    assert len(rows(bids)) == 1
