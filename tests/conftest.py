"""Services that tests share, and a check on the ids of parametrised tests.

Other tests' jobs are in the services too, so look only at your own.
"""

import re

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


def pytest_collection_modifyitems(items):
    """Refuse ids such as `body3`, which pytest makes up for a case that has no name."""
    unnamed = [item.nodeid for item in items if _has_numbered_id(item)]
    if unnamed:
        raise pytest.UsageError("Name these cases with ids= or pytest.param(id=):\n" + "\n".join(unnamed))


def _has_numbered_id(item):
    callspec = getattr(item, "callspec", None)
    if callspec is None:
        return False
    names = "|".join(map(re.escape, [*callspec.params, "<lambda>"]))
    return any(re.fullmatch(rf"({names})\d+", part) for part in callspec.id.split("-"))
