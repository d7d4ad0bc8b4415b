// The charts beneath the stage.

import { addSvg } from "./flat.js";
import { accelerationIn, positionAt, sampleTimes, velocityIn } from "./motion.js";
import { ACCENT, css } from "./palette.js";
import { extent } from "./pose.js";

/** @type {(value: number) => string} */
const short = (value) => String(Number(value.toPrecision(3)));

/** @type {(t: number) => string} Of a Unix time, only the last digits. */
const shortTime = (t) => (Math.abs(t) < 1e5 ? `${Number(t.toFixed(3))} s` : `…${t.toFixed(2).slice(-6)} s`);

/**
 * Draws one curve between its limits, and returns the function that moves its cursor.
 * @param {Element} parent
 * @param {object} chart
 * @param {string} chart.label
 * @param {number[][]} chart.points
 * @param {(number | null)[]} chart.limits
 * @param {number[]} chart.span The range across.
 * @param {[number, string][]} chart.ticks
 * @param {number[]} chart.color
 * @param {number[]} [chart.size]
 * @param {(value: number) => string} [chart.format]
 */
function plot(parent, { label, points, limits, span, ticks, color, size: [width, height] = [170, 90], format = short }) {
  const svg = addSvg(parent, "svg", { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label });
  const [left, right, top, bottom] = [format === short ? 42 : 56, width - 4, 13, height - 14];
  const bounds = limits.filter((limit) => limit !== null);
  const [low, high] = extent([...bounds, ...points.map((point) => point[1])]);
  const pad = 0.08 * (high - low) || 1;
  const x = (/** @type {number} */ value) => left + ((right - left) * (value - span[0])) / (span[1] - span[0]);
  const y = (/** @type {number} */ value) => bottom - ((bottom - top) * (value - low + pad)) / (high - low + 2 * pad);

  addSvg(svg, "rect", { class: "frame", x: left, y: top, width: right - left, height: bottom - top });
  addSvg(svg, "text", { x: left, y: 9 }, label);
  for (const limit of bounds) addSvg(svg, "path", { class: "limit", d: `M${left} ${y(limit)}H${right}` });
  for (const value of new Set([low, high])) addSvg(svg, "text", { x: left - 3, y: y(value) + 3, "text-anchor": "end" }, format(value));
  for (const [value, text] of ticks) {
    const anchor = value <= span[0] ? "start" : value >= span[1] ? "end" : "middle";
    addSvg(svg, "text", { x: x(value), y: height - 3, "text-anchor": anchor }, text);
  }
  const line = points.map(([across, up], i) => `${i ? "L" : "M"}${x(across).toFixed(1)} ${y(up).toFixed(1)}`);
  addSvg(svg, "path", { class: "curve", stroke: css(color), d: line.join("") });
  const cursor = addSvg(svg, "path", { class: "cursor" });
  return (/** @type {number} */ value) => cursor.setAttribute("d", `M${x(value)} ${top}V${bottom}`);
}

/** @type {(motion: Motion, rateIn: typeof velocityIn) => { t: number, values: number[] }[]} Both sides of every knot, so that jumps show. */
function rateSamples(motion, rateIn) {
  const { times, positions, velocities } = motion;
  const steps = velocities ? Math.max(2, Math.ceil(200 / times.length)) : 1;
  const samples = times.slice(1).flatMap((to, i) =>
    Array.from({ length: steps + 1 }, (_, k) => ({ t: times[i] + ((to - times[i]) * k) / steps, values: rateIn(motion, i, k / steps) })),
  );
  return samples.length ? samples : [{ t: times[0], values: positions[0].map(() => 0) }];
}

/** @type {(parent: HTMLElement, robot: Robot, color: number[]) => (time: number) => void} Returns what moves the cursors. */
export function chartJoints(parent, { joints, motion, maxSpeed }, color) {
  parent.replaceChildren();
  if (!motion) return () => {};
  const [begin, end] = extent(motion.times);
  const span = [begin, end > begin ? end : begin + 1];
  const shared = { span, color, ticks: span.map((t) => /** @type {[number, string]} */ ([t, shortTime(t)])) };
  const positions = sampleTimes(motion, motion.velocities ? 200 : 1).map((t) => ({ t, values: positionAt(motion, t) }));
  const velocities = rateSamples(motion, velocityIn);
  // Without velocities, the acceleration is zero between the knots and infinite at them.
  const accelerations = motion.velocities && rateSamples(motion, accelerationIn);
  const bothWays = (/** @type {number | null} */ limit) => (limit ? [-limit, limit] : []);
  const column = (/** @type {string} */ name) => {
    const cell = parent.appendChild(document.createElement("div"));
    cell.appendChild(document.createElement("h3")).textContent = name;
    return cell;
  };
  const cursors = joints.flatMap(({ name, lower, upper, maxVelocity, maxAcceleration }, i) => {
    const cell = column(name);
    const own = (/** @type {typeof positions} */ samples) => samples.map(({ t, values }) => [t, values[i]]);
    return [
      plot(cell, { ...shared, label: "position", points: own(positions), limits: [lower, upper] }),
      plot(cell, { ...shared, label: "velocity", points: own(velocities), limits: bothWays(maxVelocity) }),
      ...(accelerations ? [plot(cell, { ...shared, label: "acceleration", points: own(accelerations), limits: bothWays(maxAcceleration) })] : []),
    ];
  });
  if (maxSpeed) {
    const points = velocities.map(({ t, values }) => [t, Math.hypot(...values)]);
    cursors.push(plot(column("together"), { ...shared, label: "speed", points, limits: [0, maxSpeed] }));
  }
  return (time) => cursors.forEach((move) => move(Math.min(Math.max(time, span[0]), span[1])));
}

/** @type {(parent: HTMLElement, data: Data) => void} */
export function chartProgress(parent, { improvements, planningSeconds, lowerBound }) {
  const log = (/** @type {number} */ seconds) => Math.log10(Math.max(seconds, 1e-7));
  const [first, last] = extent([...improvements.map(([seconds]) => seconds), planningSeconds ?? improvements[0][0]].map(log));
  const span = [Math.floor(first), Math.max(Math.ceil(last - 0.01), Math.floor(first) + 1)];
  const points = improvements.flatMap(([seconds, arrival], i) => {
    const until = i + 1 < improvements.length ? log(improvements[i + 1][0]) : last;
    return [[log(seconds), arrival], [until, arrival]];
  });
  const ticks = Array.from({ length: span[1] - span[0] + 1 }, (_, i) => {
    const power = span[0] + i;
    return /** @type {[number, string]} */ ([power, power < 0 ? `${short(10 ** (power + 3))} ms` : `${short(10 ** power)} s`]);
  });
  const label = lowerBound === null ? "arrival" : "arrival; the dashed line is the lower bound";
  plot(parent, { label, points, limits: [lowerBound], span, ticks, color: ACCENT, size: [480, 130], format: shortTime });
}
