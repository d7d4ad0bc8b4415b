// What `data.rs` tells the page. `null` stands for an open end or a missing limit.

/** A rigid motion; the rotation is a unit quaternion, `[x, y, z, w]`. */
interface Pose { position: number[]; rotation: number[] }

/** Straight lines between the positions, or cubic Hermite splines where there are velocities. */
interface Motion { times: number[]; positions: number[][]; velocities: number[][] | null }

/** `origin` is x, y and yaw. Each of the rectangles is its left, bottom, right and top, in cells. */
interface MapShape { type: "map"; rectangles: string; resolution: number; origin: number[]; height: number }

type Shape =
  | { type: "sphere"; radius: number }
  | { type: "box"; size: number[] }
  | { type: "cylinder" | "capsule"; radius: number; length: number }
  | { type: "points"; points: string; radius: number }
  | MapShape
  | { type: "mesh"; vertices: string; indices: string; indexBytes: number };

/** A margin that grows from `seenAt` on. */
interface Uncertainty { seenAt: number; rate: number; cap: number }

/** A shape fixed to a link. */
interface Piece { shape: number; origin: Pose; color: number[] | null }

interface Link { name: string; visuals: Piece[]; collisions: Piece[] }

/** Axis `i` moves frame `i + 1`; frame 0 is the world. All is as it lies with every coordinate at zero. */
interface Linkage {
  model: number;
  axes: { parent: number; coordinate: number; gain: number; slides: boolean; direction: number[]; point: number[] }[];
  /** A link is not `own` if another arm of the same machine shows it. */
  links: { frame: number; rest: Pose; own: boolean }[];
  payloads: { name: string; link: number; piece: Piece }[];
}

interface Joint { name: string; lower: number | null; upper: number | null; maxVelocity: number | null; maxAcceleration: number | null }

interface Task {
  start: number[];
  startTime: number;
  /** The configurations that stand for the goal. */
  goals: number[][];
  region: number[][] | null;
  /** How long the robot remains after it arrives. */
  stay: number | null;
}

/** It has a `linkage`, or is a ball with a `radius`. It has a `motion`, a `task`, or both. */
interface Robot {
  name: string;
  joints: Joint[];
  maxSpeed: number | null;
  motion: Motion | null;
  task: Task | null;
  uncertainty: Uncertainty | null;
  linkage?: Linkage;
  radius?: number;
}

interface Obstacle {
  name: string;
  shape: number;
  motion: Motion;
  /** One for each time of the motion, or one for all. */
  rotations: number[][];
  active: (number | null)[][];
  uncertainty: Uncertainty | null;
}

/** Something that a robot does, such as reaching a goal; `text` follows its name in a sentence. */
interface Cue { robot: number; kind: "goal" | "attach" | "release"; text: string; begin: number; end: number }

interface Data {
  title: string;
  description: string | null;
  verdict: { kind: "valid" | "invalid" | "none"; text: string; time: number | null; bodies: string[] };
  shapes: Shape[];
  models: Link[][];
  robots: Robot[];
  obstacles: Obstacle[];
  events: Cue[];
  /** The SVG of a scene in one dimension. */
  figure: string | null;
  /** The planning clock and the arrival of each better plan. */
  improvements: number[][];
  planningSeconds: number | null;
  lowerBound: number | null;
}

/** What the viewer has chosen to see. */
interface Options { ghosts: boolean; traces: boolean; names: boolean; collision: boolean; opacity: number; hidden: Set<Obstacle> }

/** A way to show the scene. */
interface Stage {
  draw(time: number, options: Options): void;
  /** The column-major matrix with which the first shape of this body was last drawn. */
  drawnPose?(name: string): number[] | undefined;
}
