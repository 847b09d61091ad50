import pytest

from tests.app.api.auctions.calls import Desk
from tests.service import Service


@pytest.fixture
def desk(service):
    return Desk(service.http)


@pytest.fixture(scope="package")
def store(tmp_path_factory):
    """A service that keeps jobs and solves none."""
    with Service(tmp_path_factory.mktemp("store"), workers=0) as running:
        yield running
