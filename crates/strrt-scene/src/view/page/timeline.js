// The marks under the time slider: a row for each robot, with what it does when.

import { css, robotColors } from "./palette.js";

/** Robots beyond this many share rows. */
const MAX_ROWS = 6;
const ROW_PIXELS = 15;
const SYMBOLS = { goal: "●", attach: "▲", release: "▼" };

/** @type {(parent: HTMLElement, data: Data, span: number[], seek: (time: number) => void) => void} */
export function markEvents(parent, { events, robots }, [first, last], seek) {
  const [colors, rows] = [robotColors(robots), [...new Set(events.map(({ robot }) => robot))]];
  parent.style.height = `${ROW_PIXELS * Math.min(rows.length, MAX_ROWS)}px`;
  for (const { robot, kind, text, end } of events) {
    const title = `${robots[robot].name} ${text} at ${end.toFixed(3)} s`;
    const mark = Object.assign(document.createElement("button"), { type: "button", className: kind, title, ariaLabel: title, textContent: SYMBOLS[kind] });
    const [left, top] = [`${(100 * (end - first)) / (last - first)}%`, `${ROW_PIXELS * (rows.indexOf(robot) % MAX_ROWS)}px`];
    Object.assign(mark.style, { left, top, color: css(colors[robot]) });
    parent.appendChild(mark).addEventListener("click", () => seek(end));
  }
}

/** @type {(data: Data, time: number) => string} What happens at this time, or else happened last. */
export function describeEvents({ events, robots }, time) {
  const begun = events.filter(({ begin }) => begin <= time);
  const latest = begun.reduce((most, { end }) => Math.max(most, end), -Infinity);
  const shown = begun.filter(({ end }) => end >= Math.min(time, latest)).slice(0, MAX_ROWS);
  return shown.map(({ robot, text, end }) => `${robots[robot].name} ${text} at ${end.toFixed(3)} s`).join("; ");
}
