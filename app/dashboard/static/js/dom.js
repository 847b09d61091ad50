// Building elements. Text only ever becomes a text node.

/** `tag` may carry classes, as in "p.muted". `attributes` may be left out; `on…` ones are listeners. */
export const h = (tag, ...rest) => build((name) => document.createElement(name), tag, rest);

export const svg = (tag, ...rest) =>
  build((name) => document.createElementNS("http://www.w3.org/2000/svg", name), tag, rest);

/** Replace an element's children. Lists are flattened, and false and null left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** Leaves the same text alone, so that a screen reader does not read it out again. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** A user's name for something, isolated so that its writing direction cannot reorder its neighbours. */
export const named = (text) => h("bdi", text);

function build(create, tag, rest) {
  const [name, ...classes] = tag.split(".");
  const element = create(name);
  if (classes.length) element.classList.add(...classes);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [key, value] of Object.entries(attributes)) {
    if (value === false || value == null) continue;
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else if (key === "style") for (const entry of Object.entries(value)) element.style.setProperty(...entry);
    else element.setAttribute(key, value === true ? "" : value);
  }
  return fill(element, rest);
}
