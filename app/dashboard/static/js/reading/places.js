// The rows and cells of a sheet that the service's messages point at.

/** A user's text as a message quotes it. */
export const QUOTED = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;

const PLACE = new RegExp(
  `(?:^| at )(?:(?:file )?(?<file>${QUOTED}), )?(?:sheet (?<sheet>${QUOTED}), )?` +
    String.raw`(?:cell (?<letter>[A-Z]+)|line |row )(?<row>\d+)(?:, column (?<column>\d+))?`,
);

function isNamed(name, quoted) {
  if (!name || !quoted) return !name && !quoted;
  const text = quoted.slice(1, -1).replace(/\\(['"\\])/g, "$1");
  return text.endsWith("…") ? name.startsWith(text.slice(0, -1)) : name === text;
}

/** The `plan`, `row` and perhaps `column` that a location or a message names, if the plans show them. */
export function placeIn(plans, text) {
  const found = text.match(PLACE)?.groups;
  const plan =
    found && plans.find(({ file, sheet }) => isNamed(file, found.file) && isNamed(sheet, found.sheet));
  const row = plan?.rows.find(({ number }) => number === Number(found.row));
  if (!row) return null;
  const column = plan.columns.find(
    ({ letter }, index) => letter === found.letter || index + 1 === Number(found.column),
  );
  return { plan, row, column };
}
