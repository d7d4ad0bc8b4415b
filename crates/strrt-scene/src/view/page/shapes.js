// Triangles for each kind of shape.

import { boundsOf, cross, minus, plus, scaled, unit } from "./pose.js";

/**
 * @typedef {object} Surface
 * @property {Float32Array} vertices For each corner of each triangle: its place, then its normal.
 * @property {number[][]} corners Those of a box around it.
 */

/** Faces that meet at a sharper angle than this cosine's keep their edge. */
const CREASE = Math.cos(0.7);

/** @type {(points: ArrayLike<number>, indices: ArrayLike<number>) => Surface} */
function surface(points, indices) {
  const point = (/** @type {number} */ i) => [points[3 * i], points[3 * i + 1], points[3 * i + 2]];
  /** @type {{ normal: number[], weighted: number[] }[][]} */
  const around = Array.from({ length: points.length / 3 }, () => []);
  const faces = Array.from({ length: indices.length / 3 }, (_, face) => {
    const own = [indices[3 * face], indices[3 * face + 1], indices[3 * face + 2]];
    const [a, b, c] = own.map(point);
    const weighted = cross(minus(b, a), minus(c, a));
    const entry = { normal: unit(weighted), weighted };
    // A vertex shared by thousands of faces would make the smoothing quadratic.
    for (const i of own) if (around[i].length < 64) around[i].push(entry);
    return entry;
  });
  const vertices = new Float32Array(6 * indices.length);
  const [low, high] = [point(0), point(0)];
  for (let corner = 0; corner < indices.length; corner++) {
    const [place, own] = [point(indices[corner]), faces[Math.floor(corner / 3)].normal];
    const sum = scaled(own, 1e-20);
    for (const { normal, weighted } of around[indices[corner]]) {
      if (normal[0] * own[0] + normal[1] * own[1] + normal[2] * own[2] < CREASE) continue;
      for (let k = 0; k < 3; k++) sum[k] += weighted[k];
    }
    vertices.set(place, 6 * corner);
    vertices.set(unit(sum), 6 * corner + 3);
    place.forEach((x, k) => ([low[k], high[k]] = [Math.min(low[k], x), Math.max(high[k], x)]));
  }
  return { vertices, corners: boxCorners(low, high) };
}

/** @type {(low: number[], high: number[]) => number[][]} */
export const boxCorners = (low, high) => Array.from({ length: 8 }, (_, i) => low.map((x, k) => ((i >> k) & 1 ? high[k] : x)));

/** @type {(rings: number[][][]) => Surface} The skin over rings with equally many points. */
function skin(rings) {
  const sides = rings[0].length;
  const indices = rings.slice(1).flatMap((ring, row) =>
    ring.flatMap((_, side) => {
      const [a, b] = [row * sides + side, row * sides + ((side + 1) % sides)];
      return [a, b, b + sides, a, b + sides, a + sides];
    }),
  );
  return surface(rings.flat(2), indices);
}

/** @type {(count: number) => number[][]} */
const circle = (count) => Array.from({ length: count }, (_, i) => [Math.cos((2 * Math.PI * i) / count), Math.sin((2 * Math.PI * i) / count)]);

/** @type {(profile: number[][]) => Surface} Pairs of radius and height, turned about z. */
const lathe = (profile) => skin(profile.map(([radius, z]) => circle(28).map(([x, y]) => [radius * x, radius * y, z])));

/** @type {(radius: number, length: number) => Surface} */
function capsule(radius, length) {
  const cap = circle(28).slice(0, 8).map(([x, z]) => [radius * x, radius * z + length / 2]);
  return lathe([...cap.map(([x, z]) => [x, -z]).reverse(), ...cap.slice(length > 0 ? 0 : 1)]);
}

/** @type {(text: string) => ArrayBuffer} */
const decoded = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer;

const BOX_TRIANGLES = [0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4, 2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5];

/** The corners of an octahedron's triangles, as directions from its centre. */
const OCTAHEDRON = boxCorners([-1, -1, -1], [1, 1, 1]).flatMap(([x, y, z]) => [[x, 0, 0], [0, y, 0], [0, 0, z]]);

/** @type {(points: Float32Array, radius: number) => Surface} An octahedron for each point, shaded as a sphere. */
function cloud(points, radius) {
  const vertices = new Float32Array(2 * points.length * OCTAHEDRON.length);
  const [low, high] = [0, 0].map(() => [0, 1, 2].map((k) => points[k] ?? 0));
  points.forEach((x, i) => {
    const k = i % 3;
    [low[k], high[k]] = [Math.min(low[k], x), Math.max(high[k], x)];
    OCTAHEDRON.forEach((direction, corner) => {
      const at = 2 * (i - k) * OCTAHEDRON.length + 6 * corner + k;
      [vertices[at], vertices[at + 3]] = [x + radius * direction[k], direction[k]];
    });
  });
  return { vertices, corners: boxCorners(low, high) };
}

/** @type {(map: MapShape) => number[][][]} The corners of each of its rectangles, counterclockwise. */
export function footprints({ rectangles, resolution, origin: [x, y, yaw] }) {
  const [sides, cos, sin] = [new Uint16Array(decoded(rectangles)), resolution * Math.cos(yaw), resolution * Math.sin(yaw)];
  return Array.from({ length: sides.length / 4 }, (_, i) => {
    const [left, bottom, right, top] = sides.subarray(4 * i, 4 * i + 4);
    return [[left, bottom], [right, bottom], [right, top], [left, top]].map(([u, v]) => [x + cos * u - sin * v, y + sin * u + cos * v]);
  });
}

/** @type {(map: MapShape) => Surface} A box without a bottom on each rectangle. */
function walls(map) {
  const [all, { height }] = [footprints(map), map];
  const vertices = new Float32Array(5 * 6 * 6 * all.length);
  let filled = 0;
  /** @type {(corners: number[][], normal: number[]) => void} */
  const face = (corners, normal) => {
    for (const corner of [0, 1, 2, 0, 2, 3]) {
      vertices.set(corners[corner], filled);
      vertices.set(normal, filled + 3);
      filled += 6;
    }
  };
  for (const corners of all) {
    face(corners.map(([x, y]) => [x, y, height]), [0, 0, 1]);
    corners.forEach(([x, y], i) => {
      const [u, v] = corners[(i + 1) % 4];
      face([[x, y, 0], [u, v, 0], [u, v, height], [x, y, height]], unit([v - y, x - u, 0]));
    });
  }
  const { low, high } = boundsOf(all.length ? all.flat() : [[0, 0]]);
  return { vertices, corners: boxCorners([...low, 0], [...high, height]) };
}

/** @type {(shape: Shape) => Surface} */
export function surfaceOf(shape) {
  switch (shape.type) {
    case "sphere":
      return capsule(shape.radius, 0);
    case "capsule":
      return capsule(shape.radius, shape.length);
    case "cylinder": {
      const half = shape.length / 2;
      return lathe([[0, -half], [shape.radius, -half], [shape.radius, half], [0, half]]);
    }
    case "box":
      return surface(boxCorners(scaled(shape.size, -0.5), scaled(shape.size, 0.5)).flat(), BOX_TRIANGLES);
    case "points":
      return cloud(new Float32Array(decoded(shape.points)), shape.radius);
    case "map":
      return walls(shape);
    case "mesh": {
      const Indices = shape.indexBytes === 2 ? Uint16Array : Uint32Array;
      return surface(new Float32Array(decoded(shape.vertices)), new Indices(decoded(shape.indices)));
    }
  }
}

/** @type {(path: number[][], radius: number) => Surface | null} A tube along a line, unless that has no length. */
export function tube(path, radius) {
  const points = [path[0]];
  for (const point of path) {
    if (Math.hypot(...minus(point, points[points.length - 1])) > radius) points.push(point);
  }
  if (points.length < 2) return null;
  let side = [0.36, 0.48, 0.8];
  return skin(
    points.map((point, i) => {
      const along = unit(minus(points[i + 1] ?? point, points[i - 1] ?? point));
      const up = unit(cross(along, side));
      if (up.some(Boolean)) side = cross(up, along);
      return circle(8).map(([x, y]) => plus(point, plus(scaled(side, radius * x), scaled(up, radius * y))));
    }),
  );
}
