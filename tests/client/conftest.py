from uuid import uuid4

import pytest

from bidpack import Client


@pytest.fixture
def key(keyed_service):
    """Of a tenant with nothing stored."""
    return keyed_service.create_key(f"t{uuid4().hex}")


@pytest.fixture
def client(keyed_service, key):
    with Client(keyed_service.url, key) as client:
        yield client
