"""Running `bidpack` in this process, where the kernels are already loaded."""

from typer.testing import CliRunner

from app.cli import cli
from tests.app.calls import ROOT

HARBOUR = ROOT / "examples" / "harbour.xlsx"


def run(*arguments, stdin=None, key=None):
    return CliRunner().invoke(
        cli, list(map(str, arguments)), input=stdin, env={"BIDPACK_API_KEY": key}, catch_exceptions=False
    )
