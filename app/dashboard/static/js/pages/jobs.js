import { listing } from "../api.js";
import { h } from "../dom.js";
import { statusFilter } from "../ui/fields.js";
import { JOB_COLUMNS } from "../ui/job-list.js";
import { heading } from "../ui/parts.js";
import { empty } from "../ui/states.js";
import { keepFresh, pagedTable } from "../ui/table.js";

const STATUSES = [
  ["queued", "Queued"],
  ["running", "Running"],
  ["succeeded", "Done"],
  ["cancelled", "Stopped"],
  ["failed", "Failed"],
];

export function jobsPage({ show, signal, query }) {
  let status = query.get("status") ?? "";
  const source = () => listing("jobs", "jobs", { query: { status }, signal });
  const none = () =>
    status
      ? empty("list", "No such jobs", "No job has this status now.")
      : empty(
          "list",
          "No jobs yet",
          "Every auction that you solve is kept here.",
          h("a.button.primary", { href: "#/" }, "Solve an auction"),
        );
  const jobs = pagedTable(JOB_COLUMNS, source(), none);
  const filter = statusFilter("jobs", STATUSES, status, (chosen) => {
    status = chosen;
    jobs.restart(source());
  });
  show(heading({ title: "Jobs", text: "Every solve, newest first.", actions: filter }), h("div.card", jobs));
  keepFresh(jobs.refresh, signal);
}
