// The service's messages name options as a program would set them. A page names its own controls instead.

import { READ_OPTIONS } from "./read-options.js";
import { LANGUAGES } from "./words.js";

const CONTROLS = new Map(READ_OPTIONS.map(([name, label, choices = {}]) => [name, { label, choices }]));
CONTROLS.set("language", {
  label: "A bidder may win",
  choices: { or: LANGUAGES.or.label, xor: LANGUAGES.xor.label },
});

const PHRASES = [
  [/^payments: w/, "W"],
  [/use the payments 'pay_as_bid'/, "pay as bid"],
  [/a file of `items`/g, "a file of lots"],
  [/a file of `reserves`/g, "a file of reserve prices"],
  [/give the job `rules` of its own/, "leave that rule out"],
  [
    /With cover=at_least, which allows more units than are needed,/,
    "If more units than are needed may be bought,",
  ],
  [/^item_shares needs (.*); leave the option out/, "Splitting prices among items needs $1; untick that box"],
  [/^(payments: )?vcg compares/, "VCG compares"],
  [/^payments: (?=core|uniform)/, ""],
  [/; give the job `bidder_values` for its bidder/, "; score its bidder"],
  [/; give one in its values, or in those of bidder/, "; give a score to"],
  [/an adjust_percent/, "an adjustment"],
];

/** The read options that a message names. */
export const optionsIn = (message) =>
  [...message.matchAll(/`(\w+)`/g)].map(([, name]) => name).filter((name) => CONTROLS.has(name));

export function inPageWords(message) {
  const text = PHRASES.reduce((sofar, [phrase, plain]) => sofar.replace(phrase, plain), message);
  // Each piece runs from one option to the next, and so holds that option's values.
  return text.replace(
    /(set |leave out )?(?:the options? |The option )?`(\w+)`((?:(?!(?:set |leave out )?(?:the options? )?`).)*)/gi,
    reworded,
  );
}

function reworded(piece, verb, name, rest) {
  if (!CONTROLS.has(name)) return piece;
  const { label, choices } = CONTROLS.get(name);
  if (verb === "leave out ") return `choose “Automatic” under “${label}”${rest}`;
  const values = rest.replace(/(?:\bto )?(?:'([^']+)'|\b(true|false)\b)/g, (value, quoted, bare) =>
    Object.hasOwn(choices, quoted ?? bare) ? `“${choices[quoted ?? bare]}”` : value,
  );
  if (!verb) return `“${label}”${values}`;
  if (values.startsWith(" “")) return `choose${values}`;
  return choices.true ? `choose “${choices.true}”${rest}` : `${verb}“${label}”${rest}`;
}
