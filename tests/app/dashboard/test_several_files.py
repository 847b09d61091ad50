from tests.app.dashboard.steps import press, section, see

QUOTES = [
    ["Alder Works.csv", "Part,Volume,Unit price\nBolt,100,3\nNut,50,1\n"],
    ["Birch Bros.csv", "Part,Volume,Unit price\nBolt,100,2\nNut,50,no bid\n"],
]
TRANSFER = """files => {
  const transfer = new DataTransfer();
  for (const [name, text] of files) transfer.items.add(new File([text], name));
  return transfer;
}"""


def test_files_dropped_together_are_one_auction(visit, service):
    page = visit(service)
    page.locator("[data-drop]").wait_for(state="attached")
    page.dispatch_event("h1", "drop", {"dataTransfer": page.evaluate_handle(TRANSFER, QUOTES)})
    press(section(page, "Question"), "A purchase: the lowest total wins")
    see(section(page, "The bids as read"), "Alder Works")
    page.get_by_label("Sheet to show").select_option("Birch Bros.csv")
    see(section(page, "The sheet"), "no bid")
    press(page, "Solve")
    see(section(page, "Winners"), "Birch Bros")
