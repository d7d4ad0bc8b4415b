// The controls and the clock.

import { numberIn } from "./camera.js";
import { chartJoints, chartProgress } from "./charts.js";
import { FigureStage, TopStage } from "./flat.js";
import { listObstacles } from "./legend.js";
import { timeSpan } from "./motion.js";
import { robotColors } from "./palette.js";
import { clamp } from "./pose.js";
import { SolidStage } from "./solids.js";
import { describeEvents, markEvents } from "./timeline.js";

const element = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const input = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (element(id));

const SWITCHES = ["ghosts", "traces", "names", "collision"];
const SPEEDS = [0.01, 0.1, 0.25, 0.5, 1, 2, 4, 10, 100];
/** More moving obstacles than this hide a robot in three dimensions, and so start translucent. */
const SWARM = 40;

class Player {
  /** @param {Data} data */
  constructor(data) {
    const address = new URLSearchParams(location.hash.slice(1));
    this.data = data;
    const span = timeSpan(data);
    this.begin = span[0];
    this.end = span[1];
    this.time = clamp(numberIn(address, "t", data.verdict.time ?? this.begin), this.begin, this.end);
    /** @type {number | null} While it plays: the wall clock at the last frame, in milliseconds. */
    this.playing = null;
    this.pending = false;
    /** @type {(time: number) => void} */
    this.moveCursors = () => {};

    document.body.classList.toggle("bare", address.has("bare"));
    document.title = `${data.title} · strrt`;
    element("title").textContent = data.title;
    element("description").textContent = data.description;
    Object.assign(element("verdict"), { textContent: data.verdict.text, className: data.verdict.kind });
    this.stage = this.makeStage(address);
    this.hidden = listObstacles(element("legend"), data.obstacles, address.getAll("hide"));
    this.setUpOptions(address);
    this.setUpClock();
    this.setUpCharts();
    new ResizeObserver(() => this.redraw()).observe(element("stage"));
    this.draw();
  }

  /** @type {(address: URLSearchParams) => Stage} */
  makeStage(address) {
    const { data } = this;
    if (data.figure) return new FigureStage(data, element("stage"));
    const canvas = element("stage").appendChild(document.createElement("canvas"));
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    const [{ linkage, joints }] = data.robots;
    if (!linkage && joints.length !== 3) return new TopStage(data, context, () => this.redraw());
    try {
      return new SolidStage(data, context, address, this.begin, () => this.redraw());
    } catch (error) {
      // The charts and the verdict are still worth seeing.
      console.error(error);
      element("stage").replaceChildren(Object.assign(document.createElement("p"), { textContent: `The scene cannot be drawn. ${error}` }));
      return { draw() {} };
    }
  }

  /** @param {URLSearchParams} address */
  setUpOptions(address) {
    const { data } = this;
    const moving = data.obstacles.filter(({ motion }) => motion.times.length > 1).length;
    element("options").hidden = Boolean(data.figure);
    element("collision-option").hidden = !data.models.flat().some(({ visuals }) => visuals.length);
    // A contact is between collision shapes, and may not show on the visual ones.
    input("collision").checked = data.verdict.bodies.length > 0;
    const crowded = data.verdict.bodies.length > 0 || data.robots.filter(({ task }) => task).length > 4;
    input("ghosts").checked = !(this.stage instanceof SolidStage && crowded);
    for (const id of SWITCHES) input(id).checked = numberIn(address, id, Number(input(id).checked)) > 0;
    input("opacity").value = String(numberIn(address, "opacity", this.stage instanceof SolidStage && moving > SWARM ? 0.2 : 1));
    element("legend").hidden = Boolean(data.figure) || !data.obstacles.length;
    for (const id of ["options", "legend"]) element(id).addEventListener("input", () => this.redraw());
    element("save").addEventListener("click", () => {
      const href = document.querySelector("canvas")?.toDataURL();
      if (href) Object.assign(document.createElement("a"), { href, download: `${data.title}.png` }).click();
    });
  }

  setUpClock() {
    element("speed").append(...SPEEDS.map((speed) => new Option(`${speed}×`, String(speed), false, speed === 1)));
    element("play").addEventListener("click", () => this.play(this.playing === null));
    addEventListener("keydown", (event) => {
      if (event.key !== " " || ![document.body, element("time")].some((own) => own === event.target)) return;
      event.preventDefault();
      this.play(this.playing === null);
    });
    const seek = (/** @type {number} */ time) => {
      this.time = time;
      this.play(false);
    };
    element("time").addEventListener("input", () => seek(this.begin + input("time").valueAsNumber * (this.end - this.begin)));
    markEvents(element("events"), this.data, [this.begin, this.end], seek);
    element("happening").hidden = !this.data.events.length;
  }

  setUpCharts() {
    const { robots, improvements, verdict } = this.data;
    const colors = robotColors(robots);
    const moving = robots.flatMap((robot, i) => (robot.motion ? [{ robot, color: colors[i] }] : []));
    element("motion").hidden = !moving.length;
    element("progress").hidden = !improvements.length;
    if (improvements.length) chartProgress(element("progress"), this.data);
    if (!moving.length) return;
    const atFault = moving.findIndex(({ robot: { name } }) => `${verdict.bodies[0]}/`.startsWith(`${name}/`));
    const first = atFault >= 0 ? atFault : moving.findIndex(({ robot }) => robot.task);
    moving.forEach(({ robot }, i) => element("robot").append(new Option(robot.name, String(i), false, i === first)));
    const chart = () => {
      const { robot, color } = moving[Number(input("robot").value)];
      this.moveCursors = chartJoints(element("joints"), robot, color);
      this.moveCursors(this.time);
    };
    element("robot").addEventListener("change", chart);
    chart();
  }

  /** @param {boolean} on */
  play(on) {
    if (on && this.time >= this.end) this.time = this.begin;
    this.playing = on ? performance.now() : null;
    element("play").textContent = on ? "Pause" : "Play";
    this.redraw();
  }

  /** Draws at the next frame, however often it is asked to. */
  redraw() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      if (this.playing !== null) {
        const now = performance.now();
        this.time = Math.min(this.end, this.time + ((now - this.playing) / 1000) * Number(input("speed").value));
        this.playing = now;
        if (this.time < this.end) this.redraw();
        else this.play(false);
      }
      this.draw();
    });
  }

  draw() {
    const [ghosts, traces, names, collision] = SWITCHES.map((id) => input(id).checked);
    this.stage.draw(this.time, { ghosts, traces, names, collision, opacity: input("opacity").valueAsNumber, hidden: this.hidden });
    element("happening").textContent = describeEvents(this.data, this.time);
    this.moveCursors(this.time);
    input("time").valueAsNumber = (this.time - this.begin) / (this.end - this.begin);
    element("clock").textContent = `${this.time.toFixed(3)} s`;
  }
}

// Scripts and tests reach the player by this name.
Object.assign(window, { strrt: new Player(JSON.parse(element("data").textContent ?? "")) });
addEventListener("hashchange", () => location.reload());
