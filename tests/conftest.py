"""Services that tests share. Other tests' jobs are in them too, so look only at your own."""

import pytest


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """`bidpack serve` with two workers and no keys. Do not create a key in it."""
    from tests.service import Service

    with Service(tmp_path_factory.mktemp("service"), workers=2) as running:
        yield running


@pytest.fixture(scope="session")
def keyed_service(tmp_path_factory):
    """`bidpack serve` that needs a key: `keyed_service.client(keyed_service.create_key("a-tenant"))`."""
    from tests.service import Service

    with Service(tmp_path_factory.mktemp("keyed"), workers=2, log_level="debug") as running:
        running.create_key("first")
        yield running
