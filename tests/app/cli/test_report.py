import json
import re

from tests.app.calls import HARBOUR
from tests.app.cli.commands import run
from tests.purchases import INFEASIBLE, TENDER, hard_tender


def report(auction, *flags):
    done = run("solve", "-", *flags, stdin=auction if isinstance(auction, bytes) else json.dumps(auction))
    return done.exit_code, [" ".join(line.split()) for line in done.stdout.splitlines()]


def test_a_purchase_shows_cost_savings_splits_and_rules():
    _, lines = report(TENDER, "--rule-costs")
    assert {
        "n1 Northline 112 x Leeds-York 900.00 112 100800.00",
        "Leeds-York Northline: 112, Quickhaul: 8",
        "no one over 70% units at most 70% 112 Northline yes 800.50",
        "A purchase: the lowest total wins.",
        "Cost 134800.50 (pay as bid)",
        "Savings 10799.50 (against the baseline)",
    } <= set(lines)


def test_revenue_is_what_is_paid_and_all_amounts_have_the_same_decimals():
    _, lines = report(HARBOUR, "--payments", "core")
    figures = {line.split()[0]: line.split()[1:] for line in lines if line}
    assert "A sale: the highest total wins." in lines
    assert float(figures["Revenue"][0]) < float(figures["Winning"][1]) == 183750.5
    assert len({len(decimals) for decimals in re.findall(r"\b\d{4,}(\.\d+|)", "\n".join(lines))}) == 1


def test_without_an_allocation_the_report_says_why():
    code, lines = report(INFEASIBLE)
    assert (code, "Rules no one over 70%, one carrier" in lines) == (3, True)
    code, lines = report(hard_tender("exact"), "--time-limit", "0.05")
    assert (code, any(line.startswith("Status unknown. No allocation was found") for line in lines)) == (
        3,
        True,
    )
