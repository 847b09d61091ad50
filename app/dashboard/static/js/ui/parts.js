// The pieces that pages are laid out from.

import { h, named } from "../dom.js";
import { count } from "../words.js";
import { icon } from "./icons.js";

export function heading({ title, text, back, status, actions }) {
  return h(
    "div.heading",
    h(
      "div",
      back && h("a.back", { href: back.href }, icon("left"), back.label),
      h("div.row", h("h1", named(title)), status),
      text && h("p.muted", text),
    ),
    actions && h("div.row", actions),
  );
}

export function card({ title, text, aside }, ...content) {
  const head = h("div.card-head", h("div", h("h2", named(title)), text && h("p", text)), aside);
  return h("section.card.flow", { "aria-label": title }, head, content);
}

/** Pairs of a term and its value; a pair without a value is left out. */
export const facts = (pairs) =>
  h(
    "dl.facts",
    pairs.map(([term, value]) => value && [h("dt", term), h("dd", value)]),
  );

export const figures = (pairs) =>
  h(
    "dl.figures",
    pairs.filter(Boolean).map(([term, value]) => h("div", h("dt", term), h("dd", value))),
  );

export const sentences = (lines) =>
  lines.length > 0 &&
  h(
    "ul.sentences",
    lines.map((line) => h("li", line)),
  );

/** The first `most` names, and a button that shows more. `marked` names stand out, and come first. */
export function chips(names, { most = 8, marked } = {}) {
  if (marked) names = names.toSorted((a, b) => marked.has(b) - marked.has(a));
  const element = h("span.chips");
  const extend = (from, to) => {
    element.append(
      ...names.slice(from, to).map((name) => h(marked?.has(name) ? "bdi.chip.warn" : "bdi.chip", name)),
    );
    if (to >= names.length) return;
    const onclick = () => {
      more.remove();
      extend(to, to + 500);
    };
    const more = h("button.link.small", { type: "button", onclick }, `${count(names.length - to)} more`);
    element.append(more);
  };
  extend(0, most);
  return element;
}

/** A search field that reports its words, in lower case and as typed, once typing pauses. */
export function searchBox(label, onSearch) {
  let timer;
  const oninput = ({ target }) => {
    clearTimeout(timer);
    timer = setTimeout(() => onSearch(target.value.trim().toLowerCase(), target.value.trim()), 100);
  };
  return h("input", { type: "search", placeholder: label, "aria-label": label, oninput });
}
