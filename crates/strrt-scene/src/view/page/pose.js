// Vectors, quaternions and rigid motions, in double precision.

/** @type {Pose} */
export const IDENTITY = { position: [0, 0, 0], rotation: [0, 0, 0, 1] };

/** @type {(a: number[], b: number[]) => number[]} */
export const plus = (a, b) => a.map((x, i) => x + b[i]);
/** @type {(a: number[], b: number[]) => number[]} */
export const minus = (a, b) => a.map((x, i) => x - b[i]);
/** @type {(a: number[], factor: number) => number[]} */
export const scaled = (a, factor) => a.map((x) => x * factor);
/** @type {(a: number[], b: number[]) => number} */
export const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
/** @type {(a: number[], b: number[]) => number[]} */
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** @type {(a: number[]) => number[]} */
export const unit = (a) => scaled(a, 1 / (Math.hypot(...a) || 1));
/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
/** @type {(values: number[]) => number[]} The least and the greatest. */
export const extent = (values) => values.reduce(([a, b], x) => [Math.min(a, x), Math.max(b, x)], [Infinity, -Infinity]);

/** @type {(rotation: number[], v: number[]) => number[]} */
function rotate(rotation, v) {
  const twice = scaled(cross(rotation, v), 2);
  return plus(plus(v, scaled(twice, rotation[3])), cross(rotation, twice));
}

/** @type {(pose: Pose, point: number[]) => number[]} */
export const transform = (pose, point) => plus(pose.position, rotate(pose.rotation, point));

/** @type {(a: Pose, b: Pose) => Pose} `b` as seen from outside `a`. */
export function compose(a, b) {
  const [p, q] = [a.rotation, b.rotation];
  const vector = cross(p, q).map((x, i) => x + p[3] * q[i] + q[3] * p[i]);
  const real = p[3] * q[3] - p[0] * q[0] - p[1] * q[1] - p[2] * q[2];
  return { position: transform(a, b.position), rotation: [...vector, real] };
}

/** @type {(direction: number[], point: number[], angle: number) => Pose} A turn about a line. */
export function turn(direction, point, angle) {
  const rotation = [...scaled(direction, Math.sin(angle / 2)), Math.cos(angle / 2)];
  return { position: minus(point, rotate(rotation, point)), rotation };
}

/** @type {(a: number[], b: number[], share: number) => number[]} Along the shorter arc. */
export function slerp(a, b, share) {
  const near = dot(a, b) < 0 ? scaled(b, -1) : b;
  const angle = Math.acos(Math.min(1, dot(a, near)));
  const weight = (/** @type {number} */ part) => (angle < 1e-6 ? part : Math.sin(part * angle));
  return unit(plus(scaled(a, weight(1 - share)), scaled(near, weight(share))));
}

/** @type {(pose: Pose) => number[]} Column-major, 4 by 4. */
export function matrixOf({ position, rotation }) {
  const axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].flatMap((axis) => [...rotate(rotation, axis), 0]);
  return [...axes, ...position, 1];
}

/** @type {(points: number[][]) => { low: number[], high: number[], centre: number[], radius: number }} */
export function boundsOf(points) {
  const ranges = points[0].map((_, axis) => extent(points.map((point) => point[axis])));
  const [low, high] = [0, 1].map((end) => ranges.map((range) => range[end]));
  return { low, high, centre: scaled(plus(low, high), 0.5), radius: Math.hypot(...minus(high, low)) / 2 || 1 };
}
