// What the user has said about a file. An answer is some read `options`, and perhaps the `label` of the choice
// that gave them. Each holds only what it added, so any one can be taken back. No function changes its list.

export const ROLE_OPTIONS = ["column_roles", "row_roles"];
const LIST_OPTIONS = [...ROLE_OPTIONS, "ignore_columns", "ignore_sheets", "ignore_bidders"];

/** The read options that the answers make together. Lists add up, and otherwise the later answer wins. */
export function optionsOf(answers) {
  const options = {};
  for (const [name, value] of answers.flatMap((answer) => Object.entries(answer.options))) {
    options[name] = LIST_OPTIONS.includes(name) && options[name] ? `${options[name]},${value}` : value;
  }
  return options;
}

/** The entries of `column_roles` or `row_roles`. A `target` is a key without its sheet. */
export function roleEntries(text = "") {
  return text
    .split(",")
    .filter((entry) => entry.trim())
    .map((entry) => {
      const [, key, role = ""] = entry.trim().match(/^(.*?)\s*(?:=\s*([^=]*))?$/s);
      return { key, role, target: key.split("!").at(-1) };
    });
}

export const roleText = (entries) => entries.map(({ key, role }) => `${key}=${role}`).join(",");

/** Whether an entry names its row or column by number or letter, and not by its text. */
export const isByPosition = (name, { target }) =>
  (name === "row_roles" ? /^\d+(-\d+)?$/ : /^(@?\d+|[A-Z]{1,2})$/).test(target);

/** An answer for each option, and in a list of roles for each entry. */
export function answersFrom(options) {
  return Object.entries(options).flatMap(([name, value]) => {
    const values = ROLE_OPTIONS.includes(name) ? value.split(",").filter((entry) => entry.trim()) : [value];
    return values.map((one) => ({ options: { [name]: one } }));
  });
}

/** An answer that loses a part is no longer what its label says, so the rest of it goes on without one. */
function without(answers, isReplaced) {
  return answers.flatMap((answer) => {
    const parts = answersFrom(answer.options);
    const kept = parts.filter(({ options }) => !isReplaced(...Object.entries(options)[0]));
    return kept.length === parts.length ? [answer] : kept;
  });
}

/** The answers without those that set `name` for `key`, or with no `key`, all that set it. */
const withoutSetting = (answers, name, key) =>
  without(answers, (other, value) => other === name && (!key || roleEntries(value)[0].key === key));

/** The service repeats the entries of a list in a choice. They stay with the answers that gave them. */
export function withChoice(answers, choice) {
  const earlier = optionsOf(answers);
  const options = { ...choice.options };
  let kept = answers;
  for (const [name, value] of Object.entries(options)) {
    if (LIST_OPTIONS.includes(name) && earlier[name] && value.startsWith(`${earlier[name]},`)) {
      options[name] = value.slice(earlier[name].length + 1);
    } else {
      kept = withoutSetting(kept, name);
    }
  }
  return [...kept, { label: choice.label, options }];
}

/** An empty `value` leaves the option to the service again. */
export const withOption = (answers, name, value) => [
  ...withoutSetting(answers, name),
  ...(value === "" ? [] : answersFrom({ [name]: value })),
];

export function withRole(answers, name, keys, role) {
  const kept = keys.reduce((sofar, key) => withoutSetting(sofar, name, key), answers);
  return [...kept, { options: { [name]: roleText(keys.map((key) => ({ key, role }))) } }];
}
