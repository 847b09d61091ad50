import doctest
from pathlib import Path


def test_the_worked_example_in_the_manual():
    page = Path(__file__).parents[2] / "docs" / "concepts.md"
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed
