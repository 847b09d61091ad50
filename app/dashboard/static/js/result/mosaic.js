// A square for each item, on a canvas, because tens of thousands of elements would make the page slow.

import { fill, h, named } from "../dom.js";
import { lotName } from "../lots.js";
import { count, plural } from "../words.js";
import { bidderLabel } from "./holdings.js";

const MAX_SQUARES = 100_000;
const TARGET_HEIGHT = 280;
const UNSOLD = "#8b938f33";

export function mosaic(held, unsold, { inspect, signal, leftOver, lots }) {
  const all = [
    ...held.flatMap((holding) => holding.items.map((entry) => ({ ...entry, holding }))),
    ...unsold.map((item) => ({ item })),
  ];
  const squares = all.slice(0, MAX_SQUARES);
  const hint =
    (all.length > squares.length ? `The first ${count(MAX_SQUARES)} items. ` : "") +
    "Point at a square, or use the arrow keys.";
  const readout = h("p.readout", { "aria-live": "polite" }, h("span.muted", hint));
  let grid, plain;
  let current = null;

  const squareAt = ({ offsetX, offsetY }) => {
    const column = Math.min(Math.floor(offsetX / grid.pitch), grid.columns - 1);
    return Math.floor(offsetY / grid.pitch) * grid.columns + column;
  };
  const open = () => squares[current]?.holding && inspect(squares[current].bid);
  const onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -grid.columns, ArrowDown: grid.columns }[event.key];
    if (event.key === "Enter") open();
    if (!step) return;
    event.preventDefault();
    select(current === null ? 0 : Math.min(Math.max(current + step, 0), squares.length - 1));
  };
  const canvas = h("canvas.mosaic", {
    tabindex: 0,
    role: "application",
    "aria-label": "Items by winning bidder. Arrow keys move, and Enter opens the winning bid.",
    onpointermove: (event) => select(squareAt(event)),
    onpointerdown: (event) => select(squareAt(event)),
    onpointerleave: (event) => event.pointerType === "mouse" && select(null),
    onblur: () => select(null),
    onclick: (event) => event.pointerType !== "touch" && open(),
    onkeydown,
  });

  function select(index) {
    const square = squares[index];
    if ((square ? index : null) === current) return;
    current = square ? index : null;
    fill(readout, square ? describe(square, leftOver, lots) : h("span.muted", hint));
    highlight(canvas, plain, grid, squares, current);
  }

  const observer = new ResizeObserver(() => {
    if (!canvas.clientWidth || canvas.clientWidth === grid?.width) return;
    grid = gridOf(squares.length, canvas.clientWidth);
    plain = paint(grid, squares);
    // Resizing what is observed, from its own observer, would be reported as a loop.
    requestAnimationFrame(() => {
      Object.assign(canvas, { width: plain.width, height: plain.height });
      highlight(canvas, plain, grid, squares, current);
    });
  });
  observer.observe(canvas);
  signal.addEventListener("abort", () => observer.disconnect());
  return [canvas, readout];
}

function describe({ item, bid, holding }, leftOver, lots) {
  const name = h("strong", named(lotName(lots.get(item))));
  if (!holding) return [name, ` is ${leftOver}.`];
  return [
    name,
    " goes to ",
    bidderLabel(holding),
    " by bid ",
    named(bid),
    h("span.muted", ` · ${plural(holding.items.length, "item")} in all`),
  ];
}

function gridOf(squares, width) {
  const wanted = Math.min(Math.max(Math.sqrt((width * TARGET_HEIGHT) / squares), 2), 24);
  // Whole device pixels keep small squares even.
  const pitch = Math.round(wanted * devicePixelRatio) / devicePixelRatio;
  const columns = Math.max(Math.floor(width / pitch), 1);
  return { width, pitch, columns, rows: Math.ceil(squares / columns) };
}

function boxOf({ pitch, columns }, index) {
  const step = Math.round(pitch * devicePixelRatio);
  const side = step - (step < 4 ? 0 : Math.max(Math.round(step / 8), 1));
  return [(index % columns) * step, Math.floor(index / columns) * step, side, side];
}

function paintSquare(pen, grid, { holding }, index) {
  const [x, y, side] = boxOf(grid, index);
  pen.fillStyle = holding?.hue ?? UNSOLD;
  if (side < 8) return pen.fillRect(x, y, side, side);
  pen.beginPath();
  pen.roundRect(x, y, side, side, side / 5);
  pen.fill();
}

function paint(grid, squares) {
  const [width, height] = [grid.width, grid.rows * grid.pitch].map((length) =>
    Math.round(length * devicePixelRatio),
  );
  const sheet = h("canvas", { width, height });
  const pen = sheet.getContext("2d");
  for (const [index, square] of squares.entries()) paintSquare(pen, grid, square, index);
  return sheet;
}

/** Fade all but the squares of the bidder at `current`, which lie side by side. */
function highlight(canvas, plain, grid, squares, current) {
  const pen = canvas.getContext("2d");
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.globalAlpha = current === null ? 1 : 0.3;
  pen.drawImage(plain, 0, 0);
  if (current === null) return;
  pen.globalAlpha = 1;
  const { holding } = squares[current];
  let index = current;
  while (index > 0 && squares[index - 1].holding === holding) index--;
  for (; index < squares.length && squares[index].holding === holding; index++)
    paintSquare(pen, grid, squares[index], index);
  pen.fillStyle = getComputedStyle(canvas).color;
  pen.fillRect(...boxOf(grid, current));
}
