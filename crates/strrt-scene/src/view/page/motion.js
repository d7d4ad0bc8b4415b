// Where things are when, by the rules of the scene format.

import { IDENTITY, clamp, compose, extent, scaled, slerp, turn } from "./pose.js";

/** @type {(times: number[], t: number) => [number, number]} The piece that holds `t`, and the share of it gone. */
function pieceAt(times, t) {
  let [low, high] = [0, times.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= t) low = middle;
    else high = middle;
  }
  return [low, clamp((t - times[low]) / (times[high] - times[low]), 0, 1)];
}

/** @type {(motion: Motion, t: number) => number[]} */
export function positionAt({ times, positions, velocities }, t) {
  if (times.length === 1) return positions[0];
  const [i, s] = pieceAt(times, t);
  const span = times[i + 1] - times[i];
  return positions[i].map((from, k) => {
    const step = positions[i + 1][k] - from;
    if (!velocities) return from + s * step;
    const bend = s * (1 - s) * ((1 - s) * velocities[i][k] - s * velocities[i + 1][k]);
    return from + s * s * (3 - 2 * s) * step + span * bend;
  });
}

/** @type {(motion: Motion, piece: number, share: number) => number[]} */
export function velocityIn({ times, positions, velocities }, i, s) {
  return positions[i].map((from, k) => {
    const mean = (positions[i + 1][k] - from) / (times[i + 1] - times[i]);
    if (!velocities) return mean;
    return 6 * s * (1 - s) * mean + (1 - s) * (1 - 3 * s) * velocities[i][k] + s * (3 * s - 2) * velocities[i + 1][k];
  });
}

/** @type {(motion: Motion, piece: number, share: number) => number[]} */
export function accelerationIn({ times, positions, velocities }, i, s) {
  const span = times[i + 1] - times[i];
  return positions[i].map((from, k) => {
    if (!velocities) return 0;
    const mean = (positions[i + 1][k] - from) / span;
    return ((6 - 12 * s) * mean + (6 * s - 4) * velocities[i][k] + (6 * s - 2) * velocities[i + 1][k]) / span;
  });
}

/** @type {(motion: Motion, count: number) => number[]} Every knot, and about `count` times between them. */
export function sampleTimes({ times }, count) {
  const total = times[times.length - 1] - times[0];
  return times.flatMap((from, i) => {
    const span = (times[i + 1] ?? from) - from;
    const steps = span > 0 ? Math.ceil((count * span) / total) : 1;
    return Array.from({ length: steps }, (_, step) => from + (span * step) / steps);
  });
}

/** @type {(robot: Robot, t: number) => number[]} A robot with no plan waits at its start. */
export const configurationAt = (robot, t) => (robot.motion ? positionAt(robot.motion, t) : (robot.task?.start ?? []));

/** @type {(robot: Robot, data: Data, t: number) => boolean} In a team, one that does not hold its goal leaves. */
export function hasLeft({ task, motion }, { robots }, t) {
  if (!task || !motion || task.stay === null) return false;
  return t > motion.times[motion.times.length - 1] + task.stay && robots.some((other) => other.task && other.task !== task);
}

/** @type {(linkage: Linkage, q: number[]) => Pose[]} */
export function linkPoses({ axes, links }, q) {
  const frames = [IDENTITY];
  for (const { parent, coordinate, gain, slides, direction, point } of axes) {
    const value = gain * q[coordinate];
    const step = slides ? { ...IDENTITY, position: scaled(direction, value) } : turn(direction, point, value);
    frames.push(compose(frames[parent], step));
  }
  return links.map(({ frame, rest }) => compose(frames[frame], rest));
}

/** @type {(obstacle: Obstacle, t: number) => Pose} */
export function obstaclePose({ motion, rotations }, t) {
  const position = positionAt(motion, t);
  if (rotations.length === 1) return { position, rotation: rotations[0] };
  const [i, share] = pieceAt(motion.times, t);
  return { position, rotation: slerp(rotations[i], rotations[i + 1], share) };
}

/** @type {(obstacle: Obstacle, t: number) => boolean} */
export const isActive = ({ active }, t) => active.some(([from, to]) => (from ?? t) <= t && t <= (to ?? t));

/** @type {(body: Obstacle | Robot, t: number) => number} */
export const marginAt = ({ uncertainty }, t) => (uncertainty ? Math.min(Math.max(uncertainty.rate * (t - uncertainty.seenAt), 0), uncertainty.cap) : 0);

/** @type {(data: Data) => number[]} Until the robots rest; without a plan, until everything does. */
export function timeSpan({ robots, obstacles, events, verdict }) {
  const starts = robots.flatMap(({ task, motion }) => (task ? [task.startTime, ...(motion?.times.slice(0, 1) ?? [])] : []));
  const times = [...starts, ...events.map(({ end }) => end), ...robots.flatMap(({ motion }) => motion?.times ?? [])];
  if (verdict.time !== null) times.push(verdict.time);
  if (!robots.some(({ task, motion }) => task && motion)) {
    for (const { motion, active } of obstacles) {
      const changes = motion.times.length > 1 ? [motion.times[0], motion.times[motion.times.length - 1]] : [];
      times.push(...changes, ...extent(active.flat().filter((t) => t !== null)).filter(Number.isFinite));
    }
  }
  const [begin, end] = [extent(starts.length ? starts : times)[0], extent(times)[1]];
  return [begin, end > begin ? end : begin + 1];
}
