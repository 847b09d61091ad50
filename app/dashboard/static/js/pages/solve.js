// The first page: choose a file, see how it was read, and solve it.

import { get, postingOnce } from "../api.js";
import { fill, h } from "../dom.js";
import { EXAMPLES } from "../examples.js";
import { button, form } from "../ui/buttons.js";
import { dropzone, field, fileInput, solveFields } from "../ui/fields.js";
import { icon } from "../ui/icons.js";
import { JOB_COLUMNS } from "../ui/job-list.js";
import { card, heading } from "../ui/parts.js";
import { table } from "../ui/table.js";
import { fileNames, takingSeveral, uploadReview } from "../ui/upload.js";
import { LANGUAGES } from "../words.js";

const MAX_NAME = 100;
const SAMPLE = [
  ["Acme", "north, south", "120.50"],
  ["Borealis", "north", "70.00"],
  ["Cove", "south", "65.00"],
];

export async function solvePage(page) {
  const choose = (files, payments) => review(page, files, payments);
  const zone = takingSeveral((onFile) => dropzone("Drop a file of bids here", onFile), choose);
  const recent = h("div");
  page.show(
    h(
      "div.welcome",
      h("h1", "Who wins your auction?"),
      h(
        "p",
        "Bring bids on bundles of items. Get the combination that earns the most, what each winner pays, and a certificate that an auditor can check.",
      ),
    ),
    h("div.columns", zone, sample()),
    h("h2.subheading", "Or try an example"),
    h(
      "div.examples",
      EXAMPLES.map((example) => exampleButton(example, choose)),
    ),
    recent,
  );
  // This is also where a service with keys first asks for one. The page works without the list.
  const { jobs } = await get("jobs", { query: { limit: 3 }, signal: page.signal }).catch(() => ({
    jobs: [],
  }));
  const aside = h("a.small", { href: "#/jobs" }, "All jobs");
  fill(recent, jobs.length > 0 && card({ title: "Latest jobs", aside }, table(JOB_COLUMNS, jobs)));
}

function sample() {
  const columns = ["Bidder", "Items", "Price"].map((title, index) => ({
    title,
    style: title === "Price" ? ".number" : "",
    cell: (row) => row[index],
  }));
  const text =
    "One bid a row is enough. Rate sheets and bid tabs work too, and so does a file from each supplier. You are asked about anything unclear.";
  return card({ title: "What a file looks like", text }, table(columns, SAMPLE));
}

function exampleButton({ title, text, file, payments }, choose) {
  const onclick = () => choose([file()], payments);
  return h(
    "button.card.example",
    { type: "button", onclick },
    h("strong", title, icon("right")),
    h("span", text),
  );
}

const secondFile = (label, name, hint) =>
  field(label, h("input", { type: "file", name }), `Optional: ${hint}`);

function review(page, files, payments) {
  const input = takingSeveral(fileInput, (others) => review(page, others));
  input.hidden = true;
  const solver = solveForm(files, payments);
  const languages = Object.entries(LANGUAGES).map(([value, { label }]) => h("option", { value }, label));
  const terms = h(
    "div.fields",
    field(
      "A bidder may win",
      h("select", { name: "language" }, h("option", { value: "" }, "As the file says"), languages),
      "If it says nothing: any number of its bids.",
    ),
    secondFile("Reserve prices", "reserves", "a second file of items and reserves."),
    secondFile("Lots", "items", "all the lots, with their quantities."),
    secondFile("Rules", "rules", "limits on the award, or bidders' terms."),
  );
  page.show(
    heading({
      title: fileNames(files),
      text: "Nothing is stored until you solve it or open it for bids.",
      actions: [
        button([icon("upload"), "Another file"], () => input.click()),
        button("Start over", page.reload, ".quiet"),
        input,
      ],
    }),
    h(
      "div.columns",
      card(
        { title: "How it was read" },
        uploadReview(files, { signal: page.signal, onRead: solver.onRead, terms }),
      ),
      card({ title: "Find the winners" }, solver.element),
    ),
  );
  scrollTo(0, 0);
}

/** The choices start from the file's own options, and stay as the user left them when it is read again. */
function solveForm(files, payments) {
  const postOnce = postingOnce();
  const slot = h("div");
  const solve = h("button.button.primary.large", { value: "jobs" }, "Solve");
  const open = h("button.button", { value: "auctions" }, "Open it for more bids");
  let fields, upload, name, touched;
  const offer = (options) => {
    fields = solveFields({ ...options, ...(payments && { payments }) });
    fill(slot, fields.element);
  };
  const submit = async ({ value: section }) => {
    const created = await postOnce(section, {
      body: upload.body,
      query: { ...upload.query, ...fields.values(), name },
    });
    location.hash = `#/${section}/${created.id}`;
  };
  const onRead = (validation, valid) => {
    upload = valid;
    const label = files.length > 1 ? fileNames(files) : files[0].name.replace(/(\.\w+)?(\.gz)?$/, "");
    name = validation?.name ? null : label.slice(0, MAX_NAME);
    solve.disabled = open.disabled = !valid;
    if (valid && !touched) offer(validation.options);
  };
  slot.addEventListener("change", () => (touched = true));
  offer({ time_limit: 10, payments: "pay_as_bid" });
  return { element: form(slot, [solve, open], submit), onRead };
}
