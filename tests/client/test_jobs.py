import gzip
import pickle
import socket
from decimal import Decimal

import pytest

import bidpack
from bidpack import Client
from bidpack.client import JobFailedError, ServiceError, UnreachableError, transport
from tests.app.calls import HARBOUR_REVENUE, SMALL, hard
from tests.app.cli.commands import HARBOUR
from tests.client.relay import once_each, relay
from tests.formats.helpers import QUAY_CSV


def test_an_auction_in_any_form_gives_a_result_that_verifies(client):
    auction = bidpack.read(HARBOUR)
    with HARBOUR.open("rb") as stream:
        for upload in (auction, auction.to_dict(), HARBOUR, str(HARBOUR), HARBOUR.read_bytes(), stream):
            result = client.solve(upload)
            assert result.revenue == Decimal(HARBOUR_REVENUE) and bidpack.verify(auction, result)


def test_decimals_stay_exact(client):
    price = Decimal("0.12345678901234567890")
    assert client.solve({"bids": [{"items": ["a"], "price": price}]}).revenue == price


def test_a_job_and_all_that_it_holds(client):
    reserves = b"item,reserve\nC,500\n"
    job = client.submit(
        gzip.compress(QUAY_CSV.encode()), reserves=reserves, seed=3, item_shares=True, gap=None
    )
    ended = client.wait(job.id)
    assert (ended.status, ended.options.seed, ended.summary.objective) == ("succeeded", 3, Decimal("1700.5"))
    assert client.certificate(job) == client.result(job).certificate == client.job(job).result.certificate
    assert bidpack.verify(client.auction(job), ended.result)
    assert b"Acme" in client.export(job, "csv") and client.export(job).startswith(b"PK")
    client.delete(job)
    with pytest.raises(ServiceError, match="no such job"):
        client.job(job)


def test_validate_says_how_a_file_is_read(client):
    validation = client.validate(b"items;price\nA;1,200\n", decimal_mark=",")
    assert (validation.counts.bids, validation.reading.decimal_mark) == (1, ",")


def test_listing_follows_the_pages(client, monkeypatch):
    monkeypatch.setattr(transport, "_PAGE_SIZE", 2)
    ids = [client.wait(client.submit(SMALL)).id for _ in range(5)]
    assert [job.id for job in client.jobs()] == ids[::-1]
    assert list(client.jobs("failed")) == []


def test_a_refusal_carries_the_services_messages(client):
    with pytest.raises(ServiceError) as caught:
        client.submit(b"items,price\nA,x\nB,-1\n")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.status, error.code, len(error.errors)) == (422, "invalid_input", 2)
    assert "line 3, column 2: the price must not be negative" in str(error)
    with pytest.raises(ServiceError, match="did you mean 'payments'"):
        client.submit(SMALL, payment="vcg")


def test_the_key_comes_from_the_environment_and_is_never_shown(keyed_service, key, monkeypatch):
    monkeypatch.setenv("BIDPACK_API_KEY", key)
    with Client(keyed_service.url + "/") as client:
        assert list(client.jobs()) == [] and key not in repr(client)
    with (
        Client(keyed_service.url, "wrong") as client,
        pytest.raises(ServiceError, match="unknown or revoked"),
    ):
        client.submit(SMALL)


@pytest.mark.parametrize("job_id", ["a/../../jobs", "?status=queued"])
def test_an_id_cannot_change_the_route(client, job_id):
    with pytest.raises(ServiceError) as caught:
        client.job(job_id)
    assert caught.value.status == 404


def test_following_and_cancelling_a_long_job_over_a_stream_that_breaks(keyed_service, key):
    breaks = once_each(b'"objective"')
    with relay(keyed_service.url, breaks) as url, Client(url, key) as client:
        job = client.submit(hard(), time_limit=50, threads=1)
        stream = client.progress(job)
        points = [next(stream)]
        with pytest.raises(TimeoutError):
            client.wait(job, timeout=0.05)
        cancelled = client.cancel(job)
        points += stream
    assert (cancelled.status, cancelled.result.stats.stop_reason, breaks.left) == (
        "cancelled",
        "cancelled",
        [],
    )
    assert [point.seconds for point in points] == sorted({point.seconds for point in points})
    assert points[-1].objective <= cancelled.result.objective


def test_a_job_without_a_result_is_an_error(keyed_service, client):
    blockers = [client.submit(hard(), time_limit=50, threads=1) for _ in range(2)]
    try:
        with pytest.raises(JobFailedError, match="cancelled before"):
            client.result(client.cancel(client.submit(SMALL)))
    finally:
        for job in blockers:
            client.delete(job)


def test_lost_replies_make_one_job_and_one_deletion(keyed_service, key):
    losses = once_each(b"202 Accepted", b"202 Accepted", b"204 No Content")
    with relay(keyed_service.url, losses) as url, Client(url, key) as client:
        job = client.submit(SMALL, reserves=b"item,reserve\nnorth,1\n")
        assert [listed.id for listed in client.jobs()] == [job.id]
        client.delete(job)
        assert (list(client.jobs()), losses.left) == ([], [])


@pytest.mark.parametrize(("retry_seconds", "succeeds"), [(5, True), (0, False)])
def test_a_busy_gateway_is_waited_for(keyed_service, key, retry_seconds, succeeds):
    busy = b"HTTP/1.1 503 Service Unavailable\r\nConnection: close\r\nContent-Length: 4\r\n\r\nbusy"
    with relay(keyed_service.url, once_each(b"200 OK", replacement=busy)) as url:
        client = Client(url, key, retry_seconds=retry_seconds)
        if succeeds:
            assert list(client.jobs()) == []
        else:
            with pytest.raises(ServiceError, match="answered 503"):
                list(client.jobs())
        client.close()


def test_a_service_that_is_not_there():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unused.getsockname()[1]}"
        with Client(url, retry_seconds=0.2) as client, pytest.raises(UnreachableError, match=url):
            client.submit(SMALL)
