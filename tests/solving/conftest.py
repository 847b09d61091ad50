import pytest

from bidpack.solving import choose_engine


@pytest.fixture(params=["program engine", "packing engine"])
def either_engine(request, monkeypatch):
    """A small auction goes to the program engine, so the other has to be asked for."""
    if request.param == "packing engine":
        monkeypatch.setattr(choose_engine, "MAX_SMALL_BIDS", 0)
