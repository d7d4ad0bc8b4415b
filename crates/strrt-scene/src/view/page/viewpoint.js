// The side from which a scene is first seen: that with the clearest view of the planned motion.

import { axesFacing } from "./camera.js";
import { dot, extent, minus, transform } from "./pose.js";

/**
 * @typedef {object} Moment
 * @property {number[][]} points What should be seen.
 * @property {import("./renderer.js").Item[]} others What may hide it.
 */

/** @type {(item: Moment["others"][0], point: number[], toEye: number[]) => boolean} By the box around the item. */
function hides({ surface: { corners }, pose }, point, toEye) {
  const back = { position: [0, 0, 0], rotation: pose.rotation.map((x, i) => (i < 3 ? -x : x)) };
  const [from, along] = [transform(back, minus(point, pose.position)), transform(back, toEye)];
  const spans = from.map((x, k) => extent([corners[0], corners[7]].map((corner) => (corner[k] - x) / (along[k] || 1e-12))));
  const enter = Math.max(...spans.map((span) => span[0]));
  return enter > 0 && enter < Math.min(...spans.map((span) => span[1]));
}

/** @type {(moments: Moment[]) => { azimuth: number, elevation: number }} */
export function clearestView(moments) {
  const points = moments.flatMap((moment) => moment.points);
  const width = (/** @type {number[]} */ axis) => extent(points.map((point) => dot(point, axis))).reduce((low, high) => high - low);
  const candidates = [30, 50].flatMap((elevation) => Array.from({ length: 12 }, (_, i) => ({ azimuth: 30 * i - 20, elevation })));
  if (!points.length) return candidates[0];
  const size = Math.hypot(width([1, 0, 0]), width([0, 1, 0])) || 1;
  const scores = candidates.map(({ azimuth, elevation }) => {
    const [right, , toEye] = axesFacing(azimuth, elevation);
    const seen = moments.flatMap((moment) => moment.points.filter((point) => !moment.others.some((item) => hides(item, point, toEye))));
    // Where little is hidden, it is best to see the motion go across, from low down, and from the front.
    return seen.length / points.length + (0.2 * width(right)) / size - elevation / 400 + 0.04 * toEye[0];
  });
  return candidates[Math.max(0, scores.indexOf(extent(scores)[1]))];
}
