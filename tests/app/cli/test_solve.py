import json
import signal
import subprocess
import time
from contextlib import contextmanager

import pytest

from bidpack import Options
from bidpack.formats import ReadOptions
from tests.app.calls import HARBOUR_REVENUE, SMALL, hard
from tests.app.cli.commands import HARBOUR, run
from tests.formats.helpers import QUAY_CSV
from tests.service import BIDPACK, environment


def test_the_report_says_how_the_file_was_read_who_wins_and_how_sure_that_is():
    done = run("solve", HARBOUR, "--item-shares")
    assert done.exit_code == 0
    for phrase in (
        "sheet 'Bids'",
        "Dune Bulk",
        "47250.50",
        "slipway",
        "Item shares",
        HARBOUR_REVENUE,
        "Proven best",
    ):
        assert phrase in done.stdout


def test_core_payments_are_explained():
    lines = run("solve", "-", "--payments", "core", stdin=json.dumps(SMALL)).stdout.splitlines()
    assert ["Acme", "8", "6", "4", "10"] in [line.split() for line in lines]
    assert (
        "  Losing bids by Cove could give an objective of 10, so Acme, Borealis must pay 10 in all." in lines
    )


def test_json_from_standard_input_with_options_of_both_kinds():
    text = "items;price\nA;1,200\n"
    done = run("solve", "-", "--json", "--decimal-mark", ".", "--time-limit", "3", "--seed", "7", stdin=text)
    result = json.loads(done.stdout)
    assert (result["revenue"], result["stats"]["time_limit"], result["stats"]["seed"]) == ("1200", 3, 7)


def test_a_flag_that_is_not_given_leaves_the_files_option_alone():
    document = json.dumps({**SMALL, "options": {"seed": 5, "item_shares": True}})
    stats = json.loads(run("solve", "-", "--json", "--no-item-shares", stdin=document).stdout)["stats"]
    assert (stats["seed"], stats["item_shares"]) == (5, False)


@pytest.mark.parametrize("name", [*Options.model_fields, *ReadOptions.model_fields])
def test_every_option_is_a_flag(name):
    assert "No such option" not in run("solve", f"--{name.replace('_', '-')}").output


def test_results_are_saved_by_extension(tmp_path):
    paths = [tmp_path / f"result.{kind}" for kind in ("json", "csv", "xlsx")]
    assert run("solve", HARBOUR, *(part for path in paths for part in ("-o", path))).exit_code == 0
    assert json.loads(paths[0].read_bytes())["revenue"] == HARBOUR_REVENUE
    assert HARBOUR_REVENUE in paths[1].read_text("utf-8-sig")
    assert paths[2].read_bytes().startswith(b"PK")


@pytest.mark.parametrize(
    ("name", "cause"), [("bids.csv", "is the input"), ("r.pdf", "must end in"), ("no/r.csv", "folder")]
)
def test_an_unusable_output_is_refused_before_solving(tmp_path, name, cause):
    (bids := tmp_path / "bids.csv").write_bytes(QUAY_CSV.encode())
    done = run("solve", bids, "-o", tmp_path / name)
    assert (done.exit_code, done.stdout, bids.read_bytes()) == (2, "", QUAY_CSV.encode())
    assert cause in done.stderr


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        pytest.param(["absent.csv"], "No such file", id="missing file"),
        pytest.param(
            ["-"],
            "line 2, column 2: ambiguous decimal mark: '1,200' can mean 1200 or 1.200",
            id="place and cause",
        ),
        pytest.param(["-"], "set the option --decimal-mark", id="remedy as a flag"),
        pytest.param(
            ["-", "--time-limit", "0"],
            "--time-limit: Input should be greater than 0",
            id="time limit of zero",
        ),
        pytest.param(["-", "--format", "pdf"], "--format: Input should be", id="unknown format"),
        pytest.param(
            ["-", "--decimal-mark", ".", "--server", "localhost"],
            "URL must be like",
            id="server without a scheme",
        ),
    ],
)
def test_bad_input_exits_with_2(arguments, expected):
    done = run("solve", *arguments, stdin="items;price\nA;1,200\n")
    assert (done.exit_code, done.stdout) == (2, "")
    assert expected in done.stderr


@pytest.mark.parametrize("flags", [[], ["--json"]], ids=["report", "JSON"])
def test_names_are_neither_markup_nor_escapes(flags):
    name = "[red]a[/b] :smile: \x1b[2J\x9b\u202e"
    output = run(
        "solve", "-", *flags, stdin=json.dumps({"bids": [{"bidder": name, "items": [name], "price": 1}]})
    ).stdout
    assert r"[red]a[/b] :smile: \u001b[2J\u009b\u202e" in output


def test_long_tables_are_shortened_unless_all_is_asked_for():
    text = "items,price\n" + "".join(f"lot{number},5\n" for number in range(60))
    assert "and 10 more; --all" in run("solve", "-", stdin=text).stdout
    assert "lot59" in run("solve", "-", "--all", stdin=text).stdout


def test_a_server_solves_the_file_as_it_is_read_here(keyed_service, tmp_path):
    key = keyed_service.create_key("command-line")
    (reserves := tmp_path / "reserves.csv").write_text("item,reserve\nC,500\n")
    arguments = [
        "solve",
        "-",
        "--json",
        "--server",
        keyed_service.url,
        "--reserves",
        reserves,
        "--language",
        "xor",
    ]
    for done in (run(*arguments, stdin=QUAY_CSV, key=key), run(*arguments, "--api-key", key, stdin=QUAY_CSV)):
        result = json.loads(done.stdout)
        assert (result["objective"], result["reading"]["layout"]) == ("1700.5", "list")
    refused = run(*arguments, stdin=QUAY_CSV)
    assert refused.exit_code == 1 and "--api-key" in refused.stderr


@contextmanager
def solving_for_long(folder, *flags):
    """The command, once it has shown progress."""
    (path := folder / "hard.json").write_bytes(hard())
    command = [*BIDPACK, "solve", path, "--json", "--time-limit", "50", "--threads", "1", *flags]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=environment(), **pipes) as process:
        try:
            assert any("best" in line and "bound" in line for line in process.stderr)
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("remote", [False, True], ids=["local", "remote"])
@pytest.mark.slow
def test_ctrl_c_keeps_the_best_allocation(tmp_path, service, remote):
    with solving_for_long(tmp_path, *(["--server", service.url] if remote else [])) as process:
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
        assert (process.wait(), result["stats"]["stop_reason"]) == (0, "cancelled")
    assert result["winners"]


@pytest.mark.parametrize("example", ["harbour.xlsx", "vineyard.csv", "freight.json", "spectrum.json"])
def test_the_examples_need_no_compiler(tmp_path, example):
    cold = environment() | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [*BIDPACK, "solve", HARBOUR.with_name(example)], env=cold, capture_output=True, text=True
    )
    assert "optimality proven" in done.stdout and not done.stderr and not [*tmp_path.rglob("*.nbc")]


def test_the_first_large_run_says_that_it_compiles_and_can_be_interrupted(tmp_path):
    cold = environment() | {"NUMBA_CACHE_DIR": str(tmp_path)}
    (path := tmp_path / "hard.json").write_bytes(hard())
    with subprocess.Popen([*BIDPACK, "solve", path], env=cold, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert "Compiling" in process.stderr.readline()
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert (process.stderr.read(), process.wait()) == ("Interrupted.\n", 130)
        finally:
            process.kill()
