"""The `bidpack` command. Each subcommand imports its heavy modules when it runs."""

import typer

from app.cli.compare import compare_command
from app.cli.explain import explain_command
from app.cli.export import export_command
from app.cli.keys import keys_cli
from app.cli.prove import prove_command
from app.cli.scenario import scenario_command
from app.cli.service import api_command, serve_command, worker_command
from app.cli.solve import solve_command
from app.cli.verify import verify_command

cli = typer.Typer(
    name="bidpack",
    help="Decide who wins a combinatorial auction, and certify the answer.",
    no_args_is_help=True,
    add_completion=False,
    # A traceback with local variables would print bids and keys.
    pretty_exceptions_enable=False,
)
cli.command("serve")(serve_command)
cli.command("solve")(solve_command)
cli.command("verify")(verify_command)
cli.command("prove")(prove_command)
cli.command("scenario")(scenario_command)
cli.command("explain")(explain_command)
cli.command("compare")(compare_command)
cli.command("export")(export_command)
cli.command("api")(api_command)
cli.command("worker")(worker_command)
cli.add_typer(keys_cli, name="keys")


def main() -> None:
    cli(prog_name="bidpack")
