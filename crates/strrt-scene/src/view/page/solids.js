// The stage for URDF robots, and for balls in three dimensions.

import { Camera, followGestures } from "./camera.js";
import { configurationAt, hasLeft, isActive, linkPoses, marginAt, obstaclePose, sampleTimes } from "./motion.js";
import { CONTACT, INK, MARGIN_ALPHA, clearCanvas, css, obstacleColors, robotColors, writeLabel } from "./palette.js";
import { IDENTITY, boundsOf, compose, extent, matrixOf, minus, plus, scaled, transform } from "./pose.js";
import { Renderer } from "./renderer.js";
import { surfaceOf, tube } from "./shapes.js";
import { clearestView } from "./viewpoint.js";

/** @typedef {import("./renderer.js").Item} Drawn */

const PAYLOAD = [0.85, 0.74, 0.5];
/** A goal of many configurations shows only so many of them. */
const MAX_GHOSTS = 4;
/** So many obstacles count in the choice of the first view; more would only delay it. */
const MAX_SCREENS = 50;
/** What the robot touches is paler than its own part, which then shows against it. */
const TOUCHED = [1, 0.45, 0.45];

/** @type {(items: Drawn[]) => number[][]} */
const cornersOf = (items) => items.flatMap(({ surface, pose }) => surface.corners.map((corner) => transform(pose, corner)));

/** @type {(position: number[]) => Pose} */
const placedAt = (position) => ({ ...IDENTITY, position });

/** @type {(linkage: Linkage, links: Link[]) => number} At the end of the longest chain; by preference a bare frame. */
function toolOf({ axes, links: placed }, links) {
  const depths = [0];
  for (const { parent, gain, coordinate } of axes) {
    const mimics = gain !== 1 || axes.filter((axis) => axis.coordinate === coordinate).length > 1;
    depths.push(depths[parent] + (mimics ? 0 : 1));
  }
  const scores = placed.map(({ frame }, i) => 2 * depths[frame] + (links[i].collisions.length ? 0 : 1));
  return scores.lastIndexOf(extent(scores)[1]);
}

/** One robot's shapes, ghosts and trace. */
class Actor {
  /**
   * @param {Robot} robot
   * @param {number[]} color
   * @param {Data} data
   * @param {(shape: number) => Drawn["surface"]} surface
   */
  constructor(robot, color, data, surface) {
    this.robot = robot;
    this.color = color;
    this.surface = surface;
    this.links = robot.linkage ? data.models[robot.linkage.model] : [];
    this.tool = robot.linkage ? toolOf(robot.linkage, this.links) : 0;
    const size = extent(robot.joints.map(({ lower, upper }) => (upper ?? 0) - (lower ?? 0)))[1];
    this.ball = robot.linkage ? null : surfaceOf({ type: "sphere", radius: robot.radius || size / 100 });
    this.ghosts = robot.task ? [robot.task.start, ...robot.task.goals.slice(0, MAX_GHOSTS)] : [];
  }

  /** @param {number[]} q */
  toolAt(q) {
    return this.robot.linkage ? linkPoses(this.robot.linkage, q)[this.tool].position : q;
  }

  /** The heights of its root link, and of the corners of what is fixed to that, such as a chassis. */
  footing() {
    const { links = [], payloads = [] } = this.robot.linkage ?? {};
    const fixed = payloads.filter(({ link }) => link === 0).map(({ piece }) => piece);
    const corners = fixed.flatMap(({ shape, origin }) => this.surface(shape).corners.map((corner) => transform(origin, corner)));
    return [[0, 0, 0], ...corners].map((point) => transform(links[0].rest, point)[2]);
  }

  /** @param {number} count About how many configurations along its motion. */
  course(count) {
    const { robot } = this;
    return (robot.motion ? sampleTimes(robot.motion, count) : [0]).map((t) => configurationAt(robot, t));
  }

  /** @type {(q: number[], collision: boolean) => Drawn[]} */
  itemsAt(q, collision) {
    const { name, linkage } = this.robot;
    if (!linkage) return this.ball ? [{ surface: this.ball, pose: placedAt(q), color: this.color, name }] : [];
    const poses = linkPoses(linkage, q);
    /** @type {(piece: Piece, link: number, part: string, color: number[]) => Drawn} */
    const item = ({ shape, origin }, link, part, color) => {
      return { surface: this.surface(shape), pose: compose(poses[link], origin), color, name: `${name}/${part}` };
    };
    const links = this.links.map((link, i) =>
      (collision || !link.visuals.length ? link.collisions : link.visuals).map((piece) => {
        // The robot's own colour, darker where its file says so, and a little on every other joint.
        const shade = piece.color ? 0.5 + 0.5 * Math.max(...piece.color.slice(0, 3)) : 1;
        return item(piece, i, link.name, scaled(this.color, shade * (linkage.links[i].frame % 2 ? 0.9 : 1)));
      }),
    );
    return [...links.filter((_, i) => linkage.links[i].own).flat(), ...linkage.payloads.map(({ piece, link, name: part }) => item(piece, link, part, PAYLOAD))];
  }
}

/** @implements {Stage} */
export class SolidStage {
  /**
   * @param {Data} data
   * @param {CanvasRenderingContext2D} context
   * @param {URLSearchParams} address
   * @param {number} begin
   * @param {() => void} redraw
   */
  constructor(data, context, address, begin, redraw) {
    this.data = data;
    this.context = context;
    /** @type {Drawn["surface"][]} */
    const surfaces = [];
    this.surface = (/** @type {number} */ shape) => (surfaces[shape] ??= surfaceOf(data.shapes[shape]));
    const colors = robotColors(data.robots);
    this.colorOf = obstacleColors(data.obstacles);
    this.actors = data.robots.map((robot, i) => new Actor(robot, colors[i], data, this.surface));
    /** @type {Drawn[]} */
    this.drawn = [];

    this.camera = new Camera(this.pointsOfInterest(begin), clearestView(this.moments(begin)), address);
    followGestures(context.canvas, this.camera, redraw);
    const { centre, radius, low } = this.camera.bounds;
    const planned = this.actors.filter(({ robot }) => robot.task);
    this.traces = (planned.length ? planned : this.actors).flatMap((actor) => {
      const path = actor.course(160).map((q) => minus(actor.toolAt(q), centre));
      const surface = tube(path, radius * (planned.length === 1 ? 0.0036 : 0.002));
      return surface ? [{ surface, pose: placedAt(centre), color: scaled(actor.color, 0.88), shadowless: true }] : [];
    });
    this.regions = this.actors.flatMap(({ robot: { task, linkage }, color }) => {
      if (linkage || !task?.region) return [];
      const [lower, upper] = task.region;
      const surface = surfaceOf({ type: "box", size: minus(upper, lower) });
      return [{ surface, pose: placedAt(scaled(plus(lower, upper), 0.5)), color, alpha: 0.15 }];
    });
    const level = data.robots[0].linkage ? extent(this.actors.flatMap((actor) => actor.footing()))[0] : low[2];
    this.floor = {
      surface: surfaceOf({ type: "box", size: [3 * radius, 3 * radius, 0] }),
      // Just under a table top at the same level, which then hides it.
      pose: placedAt([centre[0], centre[1], level - radius / 500]),
      color: INK,
      alpha: 0.5,
      grid: 2 ** Math.round(Math.log2(radius / 6)),
    };
    this.floor.surface.vertices = this.floor.surface.vertices.slice(36, 72);

    this.picture = document.createElement("canvas");
    const gl = this.picture.getContext("webgl2", { antialias: true, alpha: false });
    if (!gl) throw new Error("this browser has no WebGL 2");
    this.renderer = new Renderer(gl, { centre, radius });
    this.picture.addEventListener("webglcontextlost", (event) => event.preventDefault());
    this.picture.addEventListener("webglcontextrestored", () => {
      this.renderer = new Renderer(gl, { centre, radius });
      redraw();
    });
  }

  /** @param {number} begin Returns corners of the robots on their way, and of the obstacles near them. */
  pointsOfInterest(begin) {
    const robots = this.actors.flatMap((actor) => {
      const course = actor.course(8);
      const few = course.filter((_, i) => i % Math.ceil(course.length / 16) === 0);
      return [...few, ...course.slice(-1), ...actor.ghosts].flatMap((q) => [...cornersOf(actor.itemsAt(q, false)), actor.toolAt(q)]);
    });
    const { centre, radius } = boundsOf(robots);
    const obstacles = this.data.obstacles.map((obstacle) => cornersOf([this.obstacleAt(obstacle, begin)]));
    const isNear = (/** @type {number[]} */ point) => Math.hypot(...minus(point, centre)) < 1.2 * radius;
    // A table or a wall would make the robots small.
    const fitting = obstacles.filter((corners) => corners.every(isNear) && boundsOf(corners).radius < 0.7 * radius);
    return [...robots, ...fitting.flat()];
  }

  /** @param {number} begin Returns the first robot to plan, and the bodies around it, along its way. */
  moments(begin) {
    const { obstacles, verdict } = this.data;
    const actor = this.actors.find(({ robot }) => robot.task);
    if (!actor) return [];
    const end = actor.robot.motion?.times.at(-1) ?? begin;
    const times = verdict.time === null ? [0, 0.25, 0.5, 0.75, 1].map((share) => begin + share * (end - begin)) : [verdict.time];
    return times.map((time) => {
      const q = configurationAt(actor.robot, time);
      const parts = actor.itemsAt(q, true).map((item) => boundsOf(cornersOf([item])).centre);
      const robots = this.actors.filter((other) => other !== actor).flatMap((other) => other.itemsAt(configurationAt(other.robot, time), true));
      const present = obstacles.slice(0, MAX_SCREENS).filter((obstacle) => isActive(obstacle, time));
      return {
        points: [...parts.filter((_, i) => i % Math.ceil(parts.length / 8) === 0), ...[q, ...actor.ghosts].map((each) => actor.toolAt(each))],
        others: [...robots.slice(0, 4 * MAX_SCREENS), ...present.map((obstacle) => this.obstacleAt(obstacle, time))],
      };
    });
  }

  /** @type {(obstacle: Obstacle, time: number) => Drawn} */
  obstacleAt(obstacle, time) {
    return { surface: this.surface(obstacle.shape), pose: obstaclePose(obstacle, time), color: this.colorOf(obstacle), name: obstacle.name };
  }

  /** @type {Stage["draw"]} */
  draw(time, options) {
    const { data, context, camera, picture } = this;
    /** @type {(item: Drawn) => Drawn} */
    const marked = (item) => {
      const color = [CONTACT, TOUCHED][data.verdict.bodies.indexOf(item.name ?? "")];
      return color ? { ...item, color, alpha: item.alpha === undefined ? 1 : 0.6 } : item;
    };
    const actors = this.actors.filter(({ robot }) => !hasLeft(robot, data, time));
    const robots = actors.map((actor) => actor.itemsAt(configurationAt(actor.robot, time), options.collision).map(marked));
    const present = data.obstacles.filter((obstacle) => isActive(obstacle, time) && !options.hidden.has(obstacle));
    const obstacles = present.map((obstacle) => marked({ ...this.obstacleAt(obstacle, time), alpha: options.opacity }));
    this.drawn = [...robots.flat(), ...obstacles];

    const bodies = [...robots, ...obstacles.filter(({ alpha }) => alpha).map((item) => [item]), [this.floor]];
    /** @type {(items: Drawn[], margin: number) => Drawn[][]} */
    const halo = (items, margin) => (margin && items.length ? [items.map((item) => ({ ...item, margin, alpha: MARGIN_ALPHA }))] : []);
    bodies.push(...robots.flatMap((items, i) => halo(items, marginAt(actors[i].robot, time))));
    bodies.push(...obstacles.flatMap((item, i) => halo([item], marginAt(present[i], time))));
    if (options.traces) bodies.push(this.traces);
    if (options.ghosts) {
      bodies.push(...this.regions.map((region) => [region]));
      for (const actor of this.actors) {
        const ghost = (/** @type {number[]} */ q) => actor.itemsAt(q, options.collision).map((item) => ({ ...item, alpha: 0.28 }));
        bodies.push(...actor.ghosts.map(ghost));
      }
    }
    camera.resize(clearCanvas(context));
    if (picture.width !== context.canvas.width || picture.height !== context.canvas.height) {
      [picture.width, picture.height] = [context.canvas.width, context.canvas.height];
    }
    this.renderer.draw(bodies, camera);
    context.drawImage(picture, 0, 0, camera.size[0], camera.size[1]);
    this.annotate(time, options, obstacles);
  }

  /** @type {(time: number, options: Options, obstacles: Drawn[]) => void} */
  annotate(time, options, obstacles) {
    /** @type {(text: string, point: number[], rise: number, color?: number[]) => void} */
    const label = (text, point, rise, color) => {
      const pixel = this.camera.project(point);
      if (pixel) writeLabel(this.context, text, [pixel[0], pixel[1] - rise], color);
    };
    const planned = this.actors.filter(({ robot }) => robot.task);
    if (options.ghosts && planned.length === 1) {
      planned[0].ghosts.forEach((q, i) => label(i ? "goal" : "start", planned[0].toolAt(q), -20));
    }
    if (options.names) {
      for (const actor of this.actors) label(actor.robot.name, actor.toolAt(configurationAt(actor.robot, time)), 14);
      for (const { name = "", pose } of obstacles) label(name, pose.position, 0);
    }
    this.data.verdict.bodies.forEach((body, i) => {
      const corners = cornersOf(this.drawn.filter(({ name }) => name === body));
      if (!corners.length) return;
      const { centre, radius } = boundsOf(corners);
      const [middle, rim] = [centre, plus(centre, scaled(this.camera.lens.axes[0], radius))].map((point) => this.camera.project(point));
      if (!middle || !rim) return;
      const ring = Math.min(60, Math.max(18, Math.abs(rim[0] - middle[0])));
      if (i === 0) {
        Object.assign(this.context, { strokeStyle: css(CONTACT), lineWidth: 2 });
        this.context.beginPath();
        this.context.arc(middle[0], middle[1], ring, 0, 2 * Math.PI);
        this.context.stroke();
      }
      label(body, centre, i ? -ring - 14 : ring + 8, CONTACT);
    });
  }

  /** @param {string} body */
  drawnPose(body) {
    const item = this.drawn.find(({ name }) => name === body);
    return item && matrixOf(item.pose);
  }
}
