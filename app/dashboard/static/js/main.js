// Shows the page that the URL's fragment names, and wires the masthead.

import { fill, h } from "./dom.js";
import { main } from "./frame.js";
import { askForKey } from "./key.js";
import { auctionPage } from "./pages/auction.js";
import { auctionsPage } from "./pages/auctions.js";
import { boardPage } from "./pages/board.js";
import { comparePage } from "./pages/compare.js";
import { jobPage } from "./pages/job.js";
import { jobsPage } from "./pages/jobs.js";
import { scenarioPage } from "./pages/scenario.js";
import { solvePage } from "./pages/solve.js";
import { iconButton } from "./ui/buttons.js";
import { empty, failure, loading, toast } from "./ui/states.js";

const ROUTES = [
  [/^\/?$/, solvePage],
  [/^\/jobs\/?$/, jobsPage],
  [/^\/jobs\/(\w+)$/, jobPage],
  [/^\/jobs\/(\w+)\/scenario$/, scenarioPage],
  [/^\/jobs\/(\w+)\/compare$/, comparePage],
  [/^\/auctions\/?$/, auctionsPage],
  [/^\/auctions\/(\w+)$/, auctionPage],
  [/^\/auctions\/(\w+)\/board$/, boardPage],
];

let visit = new AbortController();

/** A page gets `show`, which does nothing once the user has left, and a `signal` that says so. */
async function route() {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  const [path, search] = location.hash.slice(1).split("?");
  const show = (...content) => {
    if (signal.aborted) return;
    const hadFocus = main.contains(document.activeElement);
    fill(main, h("div.stack", content));
    document.title = [main.querySelector("h1")?.textContent, "bidpack"].filter(Boolean).join(" · ");
    if (hadFocus) main.focus({ preventScroll: true });
  };
  markSection(path.split("/")[1] ?? "");
  show(h("div.card", loading()));
  const [pattern, page] = ROUTES.find(([candidate]) => candidate.test(path)) ?? [/^/, missingPage];
  try {
    await page({
      id: path.match(pattern)[1],
      query: new URLSearchParams(search),
      show,
      signal,
      reload: route,
    });
  } catch (error) {
    show(h("div.card", failure(error, route)));
  }
}

function missingPage({ show }) {
  show(
    h(
      "div.card",
      empty(
        "search",
        "There is no such page",
        "The link may be cut short.",
        h("a.button", { href: "#/" }, "Start over"),
      ),
    ),
  );
}

function markSection(section) {
  for (const link of document.querySelectorAll("nav [data-section]")) {
    link.ariaCurrent = link.dataset.section === section ? "page" : null;
  }
}

document
  .getElementById("tools")
  .lastChild.before(iconButton("key", "Change the API key", async () => (await askForKey()) && route()));

// A link to the page one is on starts it afresh, as it would without a fragment.
document.querySelector(".masthead").addEventListener("click", (event) => {
  if (event.target.closest("a")?.hash === (location.hash || "#/") && location.hash) route();
});
addEventListener("hashchange", () => {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  toast("");
  scrollTo(0, 0);
  main.focus({ preventScroll: true });
  route();
});

route();
