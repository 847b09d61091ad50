"""What a user does and sees. Every step waits for its element, so none needs a pause."""

import json
from urllib.parse import urlsplit

HOSTILE = '<img src=x onerror="alert(1)">'
PHONE = {"width": 375, "height": 740}


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def tab_to(page, target, keys=()):
    """Reach `target` with the Tab key alone, and press `keys` there."""
    target.wait_for()
    for _ in range(200):
        if target.evaluate("element => element === document.activeElement"):
            break
        page.keyboard.press("Tab")
    else:
        raise AssertionError(f"Tab does not reach {target}")
    for key in keys:
        page.keyboard.press(key)


def see(scope, text):
    scope.get_by_text(text).filter(visible=True).first.wait_for()


def section(page, title):
    return page.get_by_role("region", name=title, exact=True)


def rows(scope):
    """The cells of the first table, once it is there."""
    table = scope.locator("table").first
    table.wait_for()
    cells = "row => [...row.cells].map(cell => cell.innerText.split(/\\s+/).join(' ').trim())"
    return table.locator("tbody tr").evaluate_all(f"rows => rows.map({cells})")


def fits_its_width(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def drop(page, name, text):
    """Drop a file on the page."""
    page.locator("[data-drop]").wait_for(state="attached")
    transfer = page.evaluate_handle(
        "([name, text]) => { const t = new DataTransfer(); t.items.add(new File([text], name)); return t; }",
        [name, text],
    )
    page.dispatch_event("h1", "drop", {"dataTransfer": transfer})


def saved(page, name):
    """What pressing a download button saves."""
    with page.expect_download() as download:
        press(page, name)
    return download.value.path().read_bytes()


def call(page, module, script, argument=None):
    """Run `script`, a function of one of the dashboard's modules and `argument`."""
    path = json.dumps(f"/dashboard/js/{module}.js")
    return page.evaluate(f"async argument => ({script})(await import({path}), argument)", argument)


def sign_in(page, key):
    page.get_by_label("API key", exact=True).fill(key)
    press(page, "Use this key")


def open_link(visit, service, link, **options):
    return visit(service, f"bid#{urlsplit(link).fragment}", **options)


def choose(scope, label, name):
    scope.get_by_label(label, exact=True).fill(name)
    scope.get_by_label(label, exact=True).press("Enter")


def send(page):
    press(page.get_by_role("dialog").last, "Send")
    page.get_by_role("dialog").first.wait_for(state="detached")


def as_file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}
