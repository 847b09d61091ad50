import re

import pytest

from tests.app.calls import ROOT

LUA = ROOT / "worker" / "store" / "lua"
SCRIPTS = sorted(path for path in LUA.rglob("*.lua") if path.parent.name != "lib")


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_script_documents_every_argument_that_it_reads(script):
    source = script.read_text()
    documented = {"auction_id", *re.findall(r"^--   (\w+)", source, re.MULTILINE)}
    assert set(re.findall(r"\bargs\.(\w+)", source)) <= documented and "ARGV" not in source
