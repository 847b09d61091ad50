"""Questions about a sheet, the roles of its rows and columns, and saved answers."""

import json

import pytest

from bidpack.formats import ReadOptions
from tests.app.api.auctions.tenders import Tender
from tests.app.dashboard.steps import call, drop, press, rows, saved, section, see, tab_to
from tests.service import run_bidpack

QUOTES = "Item,Qty,Ash,Beech\nTwine,2,5.00,6.00\nGlue,3,9.00,8.00\nCarriage,1,20.00,30.00\n"
BERTHS = "Bidder,Items,Price\nAcme,north,8\nBorealis,north,6\nCove,south,5\n"
UNSETTLED = "Bidder,Items,Quote\nAcme,north,8\nBorealis,north,6\n"
HOSTILE = "<img src=x onerror=alert(1)>"


def choose(page, label):
    section(page, "Question").get_by_role("button", name=label).first.click()


def set_role(page, name, label):
    press(section(page, "The sheet"), name)
    dialog = page.get_by_role("dialog").last
    dialog.get_by_role("radio", name=label).check()
    press(dialog, "Read it this way")


def bidders(page, count):
    """Those of the bids as read, once there are `count` bids."""
    page.locator(f".figures div:first-child dd:text-is('{count}')").wait_for()
    return [row[0] for row in rows(section(page, "The bids as read"))]


def use_answers(page, content):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Use a file of saved answers").first.click()
    chooser.value.set_files({"name": "answers.json", "mimeType": "application/json", "buffer": content})


def test_questions_are_answered_beside_the_sheet_and_the_answers_serve_again(visit, service):
    page = visit(service)
    drop(page, "march.csv", QUOTES)
    see(section(page, "The sheet"), "Twine")
    assert "option" not in section(page, "Question").inner_text()
    assert page.get_by_role("button", name="Solve").is_disabled()
    choose(page, "purchase")
    choose(page, "paid once to each supplier")
    section(page, "The sheet").get_by_role("button", name="Row 4: Charge per bidder").wait_for()
    answers = saved(page, "Save for the next file")
    assert json.loads(answers) == {"direction": "buy", "row_roles": "Carriage=bidder_charge"}
    press(page, "Solve")
    see(section(page, "Result"), "57")

    page.goto("/")
    drop(page, "april.csv", QUOTES.replace("20.00", "40.00"))
    see(section(page, "Saved answers"), "march.csv")
    assert page.get_by_role("button", name="Solve").is_disabled()
    press(page, "Use these answers")
    assert sorted(bidders(page, 4)) == ["Ash", "Ash", "Beech", "Beech"]

    drop(page, "may.csv", QUOTES.replace("Beech", "Cedar"))
    see(section(page, "The sheet"), "Cedar")
    assert not section(page, "Saved answers").count()
    use_answers(page, answers)
    assert sorted(bidders(page, 4)) == ["Ash", "Ash", "Cedar", "Cedar"]


@pytest.mark.slow
def test_the_command_line_takes_the_saved_answers(visit, service, tmp_path):
    page = visit(service)
    drop(page, "berths.csv", UNSETTLED)
    choose(page, "purchase")
    (tmp_path / "answers.json").write_bytes(saved(page, "Save for the next file"))
    (tmp_path / "berths.csv").write_text(UNSETTLED)
    ran = run_bidpack("solve", tmp_path / "berths.csv", "--answers", tmp_path / "answers.json")
    assert ran.returncode == 0 and "Borealis" in ran.stdout, ran.stderr


def test_a_role_is_changed_by_keyboard_and_taken_back(visit, service):
    page = visit(service)
    drop(page, "berths.csv", BERTHS.replace("Acme", HOSTILE))
    assert bidders(page, 3) == [HOSTILE, "Borealis", "Cove"]
    tab_to(page, page.get_by_role("button", name="Row 1: Header"), ["ArrowDown", "Enter"])
    see(page.get_by_role("dialog"), HOSTILE)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert bidders(page, 2) == ["Borealis", "Cove"]
    assert page.evaluate("document.activeElement.ariaLabel") == "Row 2: Left out"

    section(page, "Your answers").get_by_role("button", name="Take back").press("Enter")
    assert bidders(page, 3)[0] == HOSTILE


@pytest.mark.slow
def test_the_job_is_read_with_the_roles_that_were_set(visit, service):
    page = visit(service)
    drop(page, "berths.csv", BERTHS)
    set_role(page, "Row 2: Line", "Leave it out")
    assert bidders(page, 2) == ["Borealis", "Cove"]
    press(page, "Solve")
    assert [row[0] for row in rows(section(page, "Winners"))] == ["Borealis", "Cove"]


def test_a_cell_that_does_not_add_up_is_listed_and_marked(visit, service):
    page = visit(service)
    sheet = "Supplier,Item,Qty,Unit price,Total\nAsh,Twine,2,5,10\nAsh,Glue,3,9,72\n"
    drop(page, "sums.csv", sheet + "Beech,Twine,2,6,12\nBeech,Glue,3,10,30\n")
    see(page, "Cells that do not add up")
    assert section(page, "The sheet").locator("td.marked bdi").all_inner_texts() == ["72"]


def test_a_file_of_answers_is_checked_before_it_is_used(visit, service):
    page = visit(service)
    drop(page, "berths.csv", UNSETTLED)
    section(page, "Question").wait_for()
    use_answers(page, b'{"bids": []}')
    see(page, "is not a file of saved answers")
    use_answers(page, json.dumps({"direction": "buy", "row_roles": "3=ignore"}).encode())
    see(section(page, "Your answers"), "Row 3 “Borealis”")
    see(section(page, "Your answers"), "Check its position")


@pytest.mark.slow
def test_bids_for_an_open_auction_bring_the_same_questions(visit, service):
    auction = service.http.post("/v1/auctions", json={"items": ["north"]}).json()
    page = visit(service, f"#/auctions/{auction['id']}")
    drop(page, "late.csv", "bidder;items;price\nAcme;north;1,200\n")
    choose(page, "It means 1.200")
    assert bidders(page, 1) == ["Acme"]
    press(page, "Add these bids")
    see(section(page, "Bids"), "1.20")


@pytest.mark.slow
def test_an_invited_bidder_is_asked_too(visit, keyed_service):
    acme = Tender(keyed_service).invite("Acme")
    page = visit(keyed_service, f"bid#{acme.invitation['token']}")
    drop(page, "rates.csv", "Lot;Unit price\nnorth;1,200\n")
    choose(page, "It means 1.200")
    see(page, "1 bid found")
    press(page.get_by_role("dialog"), "Send")
    see(page, "holds 1 bid of yours")
    see(page, "1.20")


def test_a_sheet_of_sixty_columns_does_not_widen_a_phones_page(visit, service):
    page = visit(service, viewport={"width": 375, "height": 700})
    names = ",".join(f"Firm {number}" for number in range(59))
    prices = ",".join(str(100 + number) for number in range(59))
    drop(page, "wide.csv", f"Item,{names}\nTwine,{prices}\nGlue,{prices}\n")
    tab_to(page, section(page, "The sheet").get_by_role("button", name="Column 1:"), ["End"])
    assert page.evaluate("document.activeElement.ariaLabel").startswith("Column 60")
    assert page.evaluate("document.activeElement.getBoundingClientRect().right") <= 375
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_a_pages_own_fields_are_sent_with_the_read_options(visit, service):
    script = """async m => {
      const {choices} = await import("/dashboard/js/ui/fields.js");
      const terms = choices("Rule", "payments", {vcg: {label: "VCG"}, core: {label: "Core"}}, "core");
      const files = [new File(["Bidder,Items,Price\\nAcme,north,8"], "berths.csv")];
      return new Promise(resolve => {
        const onRead = (validation, upload) => upload && resolve(upload.query);
        m.uploadReview(files, {terms, onRead, fixed: {direction: "sell"}});
      });
    }"""
    assert call(visit(service), "ui/upload", script) == {"payments": "core", "direction": "sell"}


def test_any_answer_can_be_taken_back_without_the_others(visit, service):
    script = """m => {
      let answers = m.withChoice([], {label: "a", options: {row_roles: "Tax=ignore", award: "whole"}});
      answers = m.withChoice(answers, {label: "b", options: {row_roles: "Tax=ignore,Fee=total"}});
      return [answers.slice(1), m.withOption(answers, "award", "")].map(m.optionsOf);
    }"""
    assert call(visit(service), "reading/answers", script) == [
        {"row_roles": "Fee=total"},
        {"row_roles": "Tax=ignore,Fee=total"},
    ]


def test_a_role_that_did_not_take_is_noticed(visit, service):
    script = """m => ["1=ignore", "1=header"].map(row_roles =>
      m.roleKeptDespite({options: {row_roles}}, [{rows: [{key: "1", role: "header"}]}]))"""
    assert call(visit(service), "reading/answer-words", script) == ["Header", None]


def test_the_form_has_every_read_option(visit, service):
    names = call(visit(service), "read-options", "m => m.READ_OPTIONS.map(([name]) => name)")
    assert {*names, "language", "name"} == set(ReadOptions.model_fields)
