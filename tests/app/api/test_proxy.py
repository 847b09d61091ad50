"""What proxies, load balancers and browsers expect of HTTP."""

import re

import pytest

from tests.app.calls import SMALL, hard, problem, solved, submit
from tests.service import Service


def test_head_is_get_without_the_body(service):
    for path in ("/healthz", "/readyz", "/", f"/v1/jobs/{solved(service.http)['id']}", "/v1/jobs/none"):
        head, got = service.http.head(path), service.http.get(path)
        assert (head.status_code, head.content) == (got.status_code, b"")
        assert head.headers["content-length"] == got.headers["content-length"]


def test_head_of_a_stream_frees_the_connection(service):
    url = f"/v1/jobs/{submit(service.http, hard(), time_limit=600, threads=1)}"
    assert service.http.head(f"{url}/events").status_code == 200
    assert service.http.delete(url).status_code == 204


@pytest.mark.parametrize(
    ("path", "allowed"),
    [
        ("/v1/jobs", "GET, HEAD, POST"),
        ("/v1/jobs/any", "GET, HEAD, DELETE"),
        ("/v1/validate", "POST"),
        ("/dashboard/icon.svg", "GET, HEAD"),
    ],
)
def test_allow_names_every_method(service, path, allowed):
    assert service.http.put(path).headers["allow"] == allowed


def test_an_event_source_goes_on_after_its_last_event_and_stops_at_the_end(service):
    url = f"/v1/jobs/{solved(service.http, hard(), time_limit=0.3)['id']}/events"
    events = service.http.get(url).text.strip().split("\n\n")
    ids = [re.search("^id: (.*)", event, re.M)[1] for event in events]
    assert service.http.get(url, headers={"Last-Event-ID": ids[0]}).text.strip().split("\n\n") == events[1:]
    assert service.http.get(url, headers={"Last-Event-ID": ids[-1]}).status_code == 204


@pytest.mark.slow
def test_a_prefix_works_whether_or_not_the_proxy_strips_it(tmp_path):
    with Service(tmp_path, workers=0, root_path="/tenders") as service:
        for prefix in ("", "/tenders"):
            reply = service.http.post(f"{prefix}/v1/jobs", json=SMALL)
            assert reply.headers["location"] == f"/tenders/v1/jobs/{reply.json()['id']}"
            assert reply.headers["cache-control"] == "no-store"
            assert service.http.get(f"{prefix}/").is_success
            assert service.http.get(f"{prefix}/dashboard/js/main.js").is_success
            assert service.http.get(f"{prefix}/openapi.json").json()["servers"] == [{"url": "/tenders"}]
            links = re.findall(r"""["'](/[^"']+)["']""", service.http.get(f"{prefix}/docs").text)
            assert {(link.split("/")[1], service.http.get(link).status_code) for link in links} == {
                ("tenders", 200)
            }


@pytest.mark.slow
def test_forwarded_headers_count_only_from_a_trusted_proxy(service, tmp_path):
    forwarded = {"X-Forwarded-For": "192.0.2.7"}
    problem(service.http.get("/v1/jobs", headers=forwarded), 403, "not_local")
    with Service(tmp_path, workers=0, trusted_proxies="127.0.0.2") as distrustful:
        assert distrustful.http.get("/v1/jobs", headers=forwarded).is_success
