import re

import pytest

from tests.app.calls import ROOT

EXAMPLES = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "client.md").read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    ("example", "expected"),
    list(zip(EXAMPLES, ["Dune Bulk", "900250.5", "120.5 115", "108000", "True 105"], strict=True)),
    ids=["solve a file", "follow a job", "open auction", "sealed tender", "live sale"],
)
def test_the_examples_in_the_manual_run(service, monkeypatch, capsys, example, expected):
    monkeypatch.chdir(ROOT)
    monkeypatch.delenv("BIDPACK_API_KEY", raising=False)
    exec(example.replace("http://127.0.0.1:8000", service.url), {})
    assert expected in capsys.readouterr().out
