// A camera that orbits a point with z up, and the gestures that move it.

import { boundsOf, clamp, cross, dot, extent, minus, plus, scaled } from "./pose.js";

/** The distance at which a length of 1 fills half of the picture's height. */
const FOCAL = 4;

/** @type {(azimuth: number, elevation: number) => number[][]} Right, up, and back towards the eye. */
export function axesFacing(azimuth, elevation) {
  const [a, e] = [azimuth, elevation].map((degrees) => (degrees * Math.PI) / 180);
  const back = [Math.cos(a) * Math.cos(e), Math.sin(a) * Math.cos(e), Math.sin(e)];
  const right = [-Math.sin(a), Math.cos(a), 0];
  return [right, cross(back, right), back];
}

/** @type {(address: URLSearchParams, key: string, otherwise: number) => number} */
export function numberIn(address, key, otherwise) {
  const value = Number.parseFloat(address.get(key) ?? "");
  return Number.isFinite(value) ? value : otherwise;
}

export class Camera {
  /**
   * @param {number[][]} points What must be in the picture at first.
   * @param {{ azimuth: number, elevation: number }} side In degrees; the address overrides it.
   * @param {URLSearchParams} address
   */
  constructor(points, side, address) {
    this.points = points;
    this.bounds = boundsOf(points);
    this.home = {
      azimuth: numberIn(address, "azimuth", side.azimuth),
      elevation: clamp(numberIn(address, "elevation", side.elevation), -90, 90),
      zoom: clamp(numberIn(address, "zoom", 1), 0.01, 1000),
    };
    this.view = { ...this.home };
    this.size = [0, 0];
    this.framed = { target: this.bounds.centre, distance: 1 };
    this.shift = [0, 0, 0];
  }

  reset() {
    this.view = { ...this.home };
    this.shift = [0, 0, 0];
  }

  /** @param {number[]} size The picture's, in pixels. */
  resize(size) {
    if (size.every((pixels, i) => pixels === this.size[i])) return;
    this.size = size;
    const [right, up, back] = axesFacing(this.home.azimuth, this.home.elevation);
    const { centre, radius } = this.bounds;
    // Each pair of opposite sides of the view is pushed in until both touch a point.
    const fits = [right, up].map((across, i) => {
      const slope = (0.92 * size[i]) / size[1] / FOCAL;
      const [high, low] = [1, -1].map((sign) => {
        const outward = plus(scaled(across, sign), scaled(back, slope));
        return extent(this.points.map((point) => dot(minus(point, centre), outward)))[1];
      });
      return { offset: scaled(across, (high - low) / 2), distance: (high + low) / 2 / slope };
    });
    const distance = Math.max(radius, ...fits.map((fit) => fit.distance));
    this.framed = { target: plus(centre, plus(fits[0].offset, fits[1].offset)), distance };
  }

  /** Its place and axes, and the scale of its projection along the first two. */
  get lens() {
    const axes = axesFacing(this.view.azimuth, this.view.elevation);
    const distance = this.framed.distance / this.view.zoom;
    const eye = plus(plus(this.framed.target, this.shift), scaled(axes[2], distance));
    return { eye, axes, distance, scale: [(FOCAL * this.size[1]) / this.size[0], FOCAL] };
  }

  /** @param {number[]} point Returns its pixel, or `null` if it is behind the eye. */
  project(point) {
    const { eye, axes, scale } = this.lens;
    const [x, y, z] = axes.map((axis) => dot(axis, minus(point, eye)));
    return z < 0 ? [((1 - (x * scale[0]) / z) * this.size[0]) / 2, ((1 + (y * scale[1]) / z) * this.size[1]) / 2] : null;
  }

  /** @type {(step: number[], pans: boolean) => void} */
  drag([x, y], pans) {
    if (pans) {
      const { axes, distance } = this.lens;
      const metres = (2 * distance) / FOCAL / this.size[1];
      this.shift = plus(this.shift, plus(scaled(axes[0], -x * metres), scaled(axes[1], y * metres)));
    } else {
      this.view.azimuth -= 0.35 * x;
      this.view.elevation = clamp(this.view.elevation + 0.35 * y, -90, 90);
    }
  }

  /** @param {number} factor */
  zoomBy(factor) {
    this.view.zoom = clamp(this.view.zoom * factor, 0.01, 1000);
  }
}

/**
 * Dragging, the wheel, pinching and a double click. Shift, or a button other than the first, pans.
 * @param {HTMLElement} element
 * @param {Pick<Camera, "drag" | "zoomBy" | "reset">} target
 * @param {() => void} changed
 */
export function followGestures(element, target, changed) {
  /** @type {Map<number, number[]>} */
  const pointers = new Map();
  element.addEventListener("pointerdown", (event) => {
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
  });
  element.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  element.addEventListener("pointermove", (event) => {
    const [from, to] = [pointers.get(event.pointerId), [event.clientX, event.clientY]];
    if (!from) return;
    const other = [...pointers.values()].find((place) => place !== from);
    if (other) target.zoomBy(Math.hypot(...minus(to, other)) / (Math.hypot(...minus(from, other)) || 1));
    target.drag(scaled(minus(to, from), 1 / pointers.size), Boolean(other) || event.shiftKey || event.buttons > 1);
    pointers.set(event.pointerId, to);
    changed();
  });
  element.addEventListener("wheel", (event) => {
    event.preventDefault();
    target.zoomBy(Math.exp(-event.deltaY * (event.deltaMode ? 0.04 : 0.0015)));
    changed();
  }, { passive: false });
  element.addEventListener("dblclick", () => {
    target.reset();
    changed();
  });
  element.addEventListener("contextmenu", (event) => event.preventDefault());
}
