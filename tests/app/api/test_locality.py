import pytest
from starlette.requests import HTTPConnection

from app.api.locality import why_foreign
from app.keys import KeyStore
from app.serve.startup import StartupError, open_listener
from app.settings import Settings
from tests.app.calls import post, problem
from tests.service import RedisServer, run_bidpack


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example"},
        {"Host": "localhost.rebound.example"},
        {"Host": "rebound.example@localhost"},
        {"Origin": "https://other.example"},
        {"Origin": "http://localhost:1"},
        {"Origin": "null"},
        {"X-Forwarded-For": "192.0.2.7"},
    ],
    ids=str,
)
def test_without_keys_a_foreign_request_is_refused_everywhere(service, headers):
    problem(post(service.http, headers=headers), 403, "not_local")
    for path in ("/v1/jobs", "/metrics", "/docs", "/"):
        problem(service.http.get(path, headers=headers), 403, "not_local")


@pytest.mark.parametrize("host", ["localhost:8000", "LOCALHOST", "127.0.0.1:8000", "[::1]:8000"])
def test_without_keys_the_services_own_pages_are_answered(service, host):
    assert service.http.get("/v1/jobs", headers={"Host": host, "Origin": f"http://{host}"}).status_code == 200


@pytest.mark.parametrize(
    ("peer", "host", "settings", "answered"),
    [
        pytest.param("192.0.2.7", "localhost", {}, False, id="remote peer"),
        pytest.param("::ffff:127.0.0.1", "localhost", {}, True, id="loopback mapped to IPv6"),
        pytest.param("127.0.0.1", "192.0.2.1", {}, False, id="foreign host"),
        pytest.param("127.0.0.1", "[::1", {}, False, id="malformed host"),
        pytest.param(
            "127.0.0.1", "desk.example:8000", {"allowed_hosts": "api, Desk.example"}, True, id="allowed host"
        ),
        pytest.param(
            "192.0.2.7", "192.0.2.1:8000", {"allow_unauthenticated": True}, True, id="open service by address"
        ),
        pytest.param(
            "192.0.2.7",
            "rebound.example",
            {"allow_unauthenticated": True},
            False,
            id="open service by an unknown name",
        ),
    ],
)
def test_who_counts_as_local(peer, host, settings, answered):
    request = HTTPConnection({"type": "http", "client": (peer, 1), "headers": [(b"host", host.encode())]})
    assert (why_foreign(request, Settings(**settings)) is None) == answered


def test_serve_refuses_to_listen_beyond_loopback_without_keys(tmp_path):
    refused = run_bidpack("serve", "--host", "0.0.0.0", "--port", 0, "--data-dir", tmp_path)
    assert refused.returncode == 1
    assert "bidpack keys create" in refused.stderr
    assert "--allow-unauthenticated" in refused.stderr


def test_a_key_or_the_flag_lifts_that_refusal(tmp_path, monkeypatch):
    # Treat loopback as exposed, so that the test binds nothing else.
    monkeypatch.setattr("app.serve.startup.is_loopback", lambda host: False)
    with RedisServer(tmp_path) as redis:
        with pytest.raises(StartupError, match="no API keys"):
            open_listener(Settings(port=0), redis.client)
        open_listener(Settings(port=0, allow_unauthenticated=True), redis.client).close()
        KeyStore(redis.client).create("default")
        open_listener(Settings(port=0), redis.client).close()
