// The stages for balls: from above, and as space against time.

import { followGestures } from "./camera.js";
import { configurationAt, hasLeft, isActive, marginAt, positionAt, sampleTimes } from "./motion.js";
import { CONTACT, INK, MARGIN_ALPHA, STANDING, clearCanvas, css, obstacleColors, robotColors, writeLabel } from "./palette.js";
import { boundsOf, clamp, dot, minus, plus, scaled } from "./pose.js";
import { footprints } from "./shapes.js";

/** A point robot is drawn with this radius, in pixels. */
const LEAST_RADIUS = 4;

/**
 * The first two coordinates. With more, it is the slice through the robot to plan.
 * @implements {Stage}
 */
export class TopStage {
  /**
   * @param {Data} data
   * @param {CanvasRenderingContext2D} context
   * @param {() => void} redraw
   */
  constructor(data, context, redraw) {
    this.data = data;
    this.context = context;
    this.colors = robotColors(data.robots);
    this.colorOf = obstacleColors(data.obstacles);
    const corners = data.robots.flatMap(({ joints: [x, y] }) => [[x.lower ?? 0, y.lower ?? 0], [x.upper ?? 0, y.upper ?? 0]]);
    this.bounds = boundsOf(corners);
    this.paths = data.robots.map(({ motion }) => (motion ? sampleTimes(motion, motion.velocities ? 200 : 1).map((t) => positionAt(motion, t)) : []));
    /** Each map's outline, in metres. */
    this.walls = data.shapes.map((shape) => (shape.type === "map" ? new Path2D(footprints(shape).map((corners) => `M${corners.join("L")}Z`).join("")) : null));
    this.zoom = 1;
    this.centre = this.bounds.centre;
    this.size = [1, 1];
    /** Pixels to the metre. */
    this.scale = 1;
    followGestures(context.canvas, this, redraw);
  }

  /** @param {number[]} step */
  drag([x, y]) {
    this.centre = plus(this.centre, [-x / this.scale, y / this.scale]);
  }

  /** @param {number} factor */
  zoomBy(factor) {
    this.zoom = clamp(this.zoom * factor, 0.01, 1000);
  }

  reset() {
    this.zoom = 1;
    this.centre = this.bounds.centre;
  }

  /** @param {number[]} point */
  pixel([x, y]) {
    return [this.size[0] / 2 + (x - this.centre[0]) * this.scale, this.size[1] / 2 - (y - this.centre[1]) * this.scale];
  }

  /** @type {(path: Path2D, color: number[], fill: number, stroke: number, width?: number) => void} */
  paint(path, color, fill, stroke, lineWidth = 1.2) {
    const style = { fillStyle: css(color, fill), strokeStyle: css(scaled(color, 0.8), stroke), lineWidth, lineJoin: "round" };
    Object.assign(this.context, style);
    if (fill) this.context.fill(path);
    if (stroke) this.context.stroke(path);
  }

  /** @type {(centre: number[], radius: number, least?: number) => Path2D} */
  disc(centre, radius, least = 0.5) {
    const [path, [x, y]] = [new Path2D(), this.pixel(centre)];
    path.arc(x, y, Math.max(least, radius * this.scale), 0, 2 * Math.PI);
    return path;
  }

  /** @param {number[][]} points */
  polyline(points) {
    return new Path2D(points.map((point, i) => `${i ? "L" : "M"}${this.pixel(point).join(" ")}`).join(""));
  }

  /** @type {(low: number[], high: number[]) => Path2D} */
  rectangle(low, high) {
    const path = this.polyline([low, [high[0], low[1]], high, [low[0], high[1]]]);
    path.closePath();
    return path;
  }

  /** @type {(shape: Shape, centre: number[], slice: number[], margin?: number) => Path2D | null} */
  section(shape, centre, slice, margin = 0) {
    const depth = minus(centre, slice).slice(2);
    if (shape.type === "box") {
      const half = shape.size.map((side) => side / 2 + margin);
      return depth.every((d, i) => Math.abs(d) <= half[i + 2]) ? this.rectangle(minus(centre, half), plus(centre, half)) : null;
    }
    const squared = shape.type === "sphere" ? (shape.radius + margin) ** 2 - dot(depth, depth) : -1;
    return squared >= 0 ? this.disc(centre, Math.sqrt(squared)) : null;
  }

  /** @type {(walls: Path2D, place: number[], color: number[], alpha: number, margin: number) => void} */
  paintWalls(walls, place, color, alpha, margin) {
    const { context, scale } = this;
    const [x, y] = this.pixel(place);
    context.save();
    context.transform(scale, 0, 0, -scale, x, y);
    if (margin) this.paint(walls, color, 0, MARGIN_ALPHA, 2 * margin);
    this.paint(walls, scaled(color, 0.7), alpha, 0);
    context.restore();
  }

  /** @type {Stage["draw"]} */
  draw(time, options) {
    const { data, context, bounds } = this;
    this.size = clearCanvas(context);
    const sides = minus(bounds.high, bounds.low).map((side) => side || bounds.radius);
    this.scale = 0.9 * this.zoom * Math.min(this.size[0] / sides[0], this.size[1] / sides[1]);
    this.paint(this.rectangle(bounds.low, bounds.high), STANDING, 0.08, 1);

    const planned = data.robots.filter(({ task }) => task);
    const slice = configurationAt(planned[0] ?? data.robots[0], time);
    /** @type {[string, number[], number[]][]} */
    const labels = [];
    /** @type {(name: string, centre: number[], color: number[], rise: number) => number[]} Labels a body, and returns its colour. */
    const mention = (name, centre, color, rise) => {
      const marked = data.verdict.bodies.indexOf(name);
      if (marked >= 0) labels.push([name, plus(this.pixel(centre), [0, marked ? rise + 20 : -rise - 8]), CONTACT]);
      else if (options.names) labels.push([name, plus(this.pixel(centre), [0, -rise - 4]), INK]);
      return marked >= 0 ? CONTACT : color;
    };

    for (const obstacle of data.obstacles.filter((each) => isActive(each, time) && !options.hidden.has(each))) {
      const centre = positionAt(obstacle.motion, time);
      const marked = data.verdict.bodies.includes(obstacle.name);
      const margin = marginAt(obstacle, time);
      const walls = this.walls[obstacle.shape];
      if (walls) {
        const color = marked ? mention(obstacle.name, slice, CONTACT, 0) : this.colorOf(obstacle);
        this.paintWalls(walls, centre, color, marked ? 1 : options.opacity, margin);
        continue;
      }
      const halo = margin && this.section(data.shapes[obstacle.shape], centre, slice, margin);
      if (halo) this.paint(halo, this.colorOf(obstacle), MARGIN_ALPHA, 0);
      const path = this.section(data.shapes[obstacle.shape], centre, marked ? centre : slice);
      if (!path) continue;
      const color = mention(obstacle.name, centre, this.colorOf(obstacle), 0);
      this.paint(path, color, 0.6 * (marked ? 1 : options.opacity), options.opacity);
    }
    const crowd = planned.length > 10;
    data.robots.forEach((robot, i) => {
      const [color, radius] = [this.colors[i], robot.radius ?? 0];
      if (options.traces) this.paint(this.polyline(this.paths[i]), color, 0, crowd ? 0.3 : 0.9, robot.task && !crowd ? 2.5 : 1);
      if (!options.ghosts || !robot.task) return;
      const { start, region } = robot.task;
      if (region) this.paint(this.rectangle(region[0], region[1]), color, 0.15, 0.9);
      const goals = region ? [] : robot.task.goals;
      this.paint(this.disc(start, radius, LEAST_RADIUS), color, 0.25, 0);
      for (const goal of goals) this.paint(this.disc(goal, radius, LEAST_RADIUS), color, 0, 0.9);
      if (planned.length > 1) return;
      [start, ...(region ? [boundsOf(region).centre] : goals)].forEach((q, k) => {
        labels.push([k ? "goal" : "start", plus(this.pixel(q), [0, radius * this.scale + 18]), INK]);
      });
    });
    data.robots.forEach((robot, i) => {
      if (hasLeft(robot, data, time)) return;
      const [q, radius] = [configurationAt(robot, time), robot.radius ?? 0];
      const color = mention(robot.name, q, this.colors[i], radius * this.scale);
      if (robot.uncertainty) this.paint(this.disc(q, radius + marginAt(robot, time)), color, MARGIN_ALPHA, 0);
      this.paint(this.disc(q, radius, LEAST_RADIUS), color, 1, 1);
    });
    if (slice.length > 2) {
      labels.push([`The slice through the robot along x1 and x2, of ${slice.length} dimensions`, [this.size[0] / 2, 18], INK]);
    }
    for (const [text, place, color] of labels) writeLabel(context, text, place, color);
  }
}

/** @type {(parent: Element, tag: string, attributes: Record<string, string | number>, text?: string) => Element} */
export function addSvg(parent, tag, attributes, text = "") {
  const child = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [key, value] of Object.entries(attributes)) child.setAttribute(key, String(value));
  child.textContent = text;
  return parent.appendChild(child);
}

/**
 * The figure that came with the page, with a line at the present and each robot on it.
 * @implements {Stage}
 */
export class FigureStage {
  /**
   * @param {Data} data
   * @param {HTMLElement} parent
   */
  constructor(data, parent) {
    this.data = data;
    const svg = parent.appendChild(new DOMParser().parseFromString(data.figure ?? "", "image/svg+xml").documentElement);
    const frame = svg.querySelector("#frame");
    const numbers = (/** @type {string} */ key) => (frame?.getAttribute(key) ?? "").split(" ").map(Number);
    this.box = ["x", "y", "width", "height"].flatMap(numbers);
    this.range = numbers("data-range");
    this.layer = addSvg(svg, "g", { "clip-path": "url(#plot)" });
    this.colors = robotColors(data.robots);
  }

  /** @type {Stage["draw"]} */
  draw(time) {
    const { data, layer, box: [left, top, width, height], range: [low, high, first, last] } = this;
    const y = top + (height * (last - time)) / (last - first);
    layer.replaceChildren();
    addSvg(layer, "path", { d: `M${left} ${y}h${width}`, stroke: css(INK, 0.55) });
    /** @type {(name: string, q: number[], color: number[]) => void} */
    const mark = (name, [q], color) => {
      const [x, marked] = [left + (width * (q - low)) / (high - low), data.verdict.bodies.indexOf(name)];
      addSvg(layer, "circle", { cx: x, cy: y, r: 6, fill: css(marked < 0 ? color : CONTACT), stroke: "#fff" });
      const style = { fill: css(CONTACT), stroke: "#fff", "stroke-width": 3, "paint-order": "stroke", "text-anchor": "middle" };
      if (marked >= 0) addSvg(layer, "text", { x, y: y + (marked ? 22 : -12), ...style }, name);
    };
    data.robots.forEach((robot, i) => hasLeft(robot, data, time) || mark(robot.name, configurationAt(robot, time), this.colors[i]));
    for (const { name, motion } of data.obstacles) {
      if (data.verdict.bodies.includes(name)) mark(name, positionAt(motion, time), CONTACT);
    }
  }
}
