// The best total and its bound over time. Floats only place things; every label is an exact amount.

import { boundOf, DIRECTIONS } from "../direction.js";
import { fill, h, svg } from "../dom.js";
import { fromUnits, money, roughly } from "../money.js";
import { duration } from "../words.js";

const SECONDS = [0.01, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1200, 1800, 3600];
const [TOP, RIGHT, BOTTOM] = [8, 8, 24];
const DIGIT_WIDTH = 7.2;

export const isDrawable = (point) => point.objective !== null && boundOf(point) !== null;

/** `draw(points, now, span)` shows progress up to second `now`, on an axis of `span` seconds. */
export function chart(direction, signal) {
  const boundName = DIRECTIONS[direction].bound;
  let state = { points: [], now: 0, span: 1 };
  let pointer = null;
  const caption = h("figcaption");
  const canvas = svg("svg", {
    role: "img",
    "aria-label": `The best total found and its ${boundName.toLowerCase()}, over time`,
  });
  const placeholder = h("p.muted.small", "The chart starts with the first allocation.");
  const point = (event) => {
    pointer = event.type === "pointerleave" ? null : event.clientX - plot.getBoundingClientRect().left;
    render();
  };
  const plot = h("div.plot", { onpointermove: point, onpointerleave: point }, canvas, placeholder);

  function render() {
    const { points, now, span } = state;
    placeholder.hidden = points.length > 0;
    if (!points.length || !plot.clientWidth) {
      fill(canvas);
      fill(caption, legend(boundName));
      return;
    }
    const frame = frameOf(state, plot.clientWidth, plot.clientHeight);
    const time = pointer === null ? now : Math.min(Math.max(frame.timeAt(pointer), points[0].seconds), now);
    const at = points.findLast(({ seconds }) => seconds <= time) ?? points[0];
    fill(canvas, axes(frame, span), curves(points, now, frame), markers(at, time, frame, pointer !== null));
    fill(caption, pointer !== null && h("span", `After ${duration(time)}`), legend(boundName, at));
  }

  const observer = new ResizeObserver(render);
  observer.observe(plot);
  signal.addEventListener("abort", () => observer.disconnect());
  const draw = (points, now, span) => {
    const drawn = points.filter(isDrawable).map((point) => ({ ...point, bound: boundOf(point) }));
    state = { points: drawn, now, span, sign: direction === "buy" ? -1 : 1 };
    render();
  };
  return { element: h("figure.chart", caption, plot), draw };
}

const legend = (boundName, point) => [
  h("span.key.best", "Best found ", point && h("b", money(point.objective))),
  h("span.key.bound", `${boundName} `, point && h("b", roughly(point.bound))),
];

/** Time runs on a square-root scale, because most of the progress comes early. */
function frameOf({ points, now, span, sign }, width, height) {
  const ticks = roundAmounts(amountRange(points, now, sign));
  const [low, high] = [Number(ticks[0]), Number(ticks.at(-1))];
  const left = 12 + DIGIT_WIDTH * Math.max(...ticks.map((tick) => money(tick).length));
  const [right, bottom] = [width - RIGHT, height - BOTTOM];
  const share = (amount) => Math.min(Math.max((Number(amount) - low) / (high - low), -1), 2);
  return {
    ticks,
    left,
    right,
    bottom,
    x: (seconds) => left + (right - left) * Math.sqrt(seconds / span),
    y: (amount) => bottom - (bottom - TOP) * share(amount),
    timeAt: (x) => span * (Math.max(x - left, 0) / (right - left)) ** 2,
  };
}

/** The first guesses can be far off, and would flatten all that follows. They may lie outside this range. */
function amountRange(points, now, sign) {
  // A purchase is mirrored, so that here too the best rises towards its bound.
  const figures = points.map((point) => ({
    at: point.seconds,
    best: sign * Number(point.objective),
    bound: sign * Number(point.bound),
  }));
  const last = figures.at(-1);
  const first = figures.find(({ best }) => best !== 0) ?? last;
  const early =
    figures.findLast(({ at, best, bound }) => at >= first.at && at <= now / 25 && best < bound) ?? first;
  const gap = last.bound - last.best;
  const low = Math.max(first.best, Math.min(early.best, last.best - 2 * gap));
  const high = Math.min(first.bound, last.bound + Math.max(last.bound - low, Math.abs(low) / 100) / 2);
  const padded = low - (high - low) / 50;
  return sign < 0 ? [-high, -padded] : [low < 0 ? padded : Math.max(padded, 0), high];
}

function roundAmounts([low, high]) {
  const rough = (Math.max(high - low, Math.abs(high) / 1e6) || 1) / 5;
  const exponent = Math.floor(Math.log10(rough));
  const digit = [1, 2, 5, 10].find((candidate) => candidate * 10 ** exponent >= rough) ?? 10;
  const step = digit * 10 ** exponent;
  const first = Math.floor(low / step);
  const length = Math.max(Math.ceil(high / step) - first, 1) + 1;
  return Array.from({ length }, (_, index) => fromUnits(BigInt((first + index) * digit), -exponent));
}

function axes({ ticks, left, right, bottom, x, y }, span) {
  const times = [span];
  for (const seconds of SECONDS.toReversed()) {
    if (x(times.at(-1)) - x(seconds) > 70 && x(seconds) - left > 50) times.push(seconds);
  }
  const timeLabel = (seconds) =>
    svg(
      "text",
      { x: x(seconds), y: bottom + 19, "text-anchor": seconds === span ? "end" : "middle" },
      seconds ? duration(seconds) : "0",
    );
  return [
    ticks.map((tick) => [
      svg("line", { x1: left, x2: right, y1: y(tick), y2: y(tick) }),
      svg("text", { x: left - 10, y: y(tick) + 4, "text-anchor": "end" }, money(tick)),
    ]),
    [0, ...times].map(timeLabel),
  ];
}

function curves(points, now, { x, y, right, bottom }) {
  const steps = (field) =>
    points.flatMap((point, index) => {
      const until = points[index + 1]?.seconds ?? now;
      return [point.seconds, until].map(
        (seconds) => `${x(seconds).toFixed(1)} ${y(point[field]).toFixed(1)}`,
      );
    });
  const [best, bound] = [steps("objective"), steps("bound")];
  // An inner svg clips what lies outside the range.
  const [width, height] = [right + RIGHT, bottom - TOP + 4];
  return svg(
    "svg",
    { y: TOP - 2, width, height, viewBox: `0 ${TOP - 2} ${width} ${height}` },
    svg("path.band", { d: `M${[...bound, ...best.toReversed()].join("L")}Z` }),
    svg("path.bound", { d: `M${bound.join("L")}` }),
    svg("path.best", { d: `M${best.join("L")}` }),
  );
}

function markers(point, time, { x, y, bottom }, isPointed) {
  const dot = (style, cy) =>
    cy > TOP - 1 && cy < bottom + 1 && svg(`circle.${style}`, { cx: x(time), cy, r: 4.5 });
  return [
    isPointed && svg("line.cursor", { x1: x(time), x2: x(time), y1: TOP, y2: bottom }),
    dot("bound", y(point.bound)),
    dot("best", y(point.objective)),
  ];
}
