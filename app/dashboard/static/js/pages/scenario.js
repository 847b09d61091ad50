import { get } from "../api.js";
import { aim } from "../direction.js";
import { scenarioEditor } from "../scenario/editor.js";
import { heading } from "../ui/parts.js";
import { dotted, jobName, size } from "../words.js";

export async function scenarioPage({ id, show, signal }) {
  const [job, auction] = await Promise.all(
    [`jobs/${id}`, `jobs/${id}/auction`].map((path) => get(path, { signal })),
  );
  const back = { href: `#/jobs/${id}`, label: jobName(job) };
  show(
    heading({ title: "New scenario", text: dotted(aim(job), size(job.counts)), back }),
    scenarioEditor(job, auction),
  );
}
