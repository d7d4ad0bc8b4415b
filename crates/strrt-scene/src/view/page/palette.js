// Colours, as red, green and blue from 0 to 1, and labels on a canvas.

export const CONTACT = [0.92, 0.08, 0.12];
/** Of the margin around a body whose place is uncertain. */
export const MARGIN_ALPHA = 0.16;
export const STANDING = [0.8, 0.81, 0.83];
export const INK = [0.11, 0.14, 0.19];
export const ACCENT = [0.98, 0.55, 0.05];

/** @type {(hue: number, saturation: number, lightness: number) => number[]} */
function fromHsl(hue, saturation, lightness) {
  const reach = saturation * Math.min(lightness, 1 - lightness);
  return [0, 8, 4].map((offset) => {
    const k = (offset + hue / 30) % 12;
    return lightness - reach * Math.max(-1, Math.min(k - 3, 9 - k, 1));
  });
}

/**
 * A colour for each robot. A lone robot to plan is orange, and the others keep clear of that hue.
 * Red is left for contacts.
 * @type {(robots: Robot[]) => number[][]}
 */
export function robotColors(robots) {
  const lone = robots.filter(({ task }) => task).length === 1;
  const [first, range] = lone ? [75, 260] : [25, 305];
  return robots.map(({ task }, i) => {
    const hue = first + range * ((0.52 + i * 0.618034) % 1);
    if (!task) return fromHsl(hue, 0.36, i % 2 ? 0.66 : 0.56);
    return lone ? ACCENT : fromHsl(hue, 0.62, i % 2 ? 0.54 : 0.45);
  });
}

/** With more obstacles than this, like ones share a colour and an entry in the legend. */
const MAX_GROUPS = 24;

/**
 * The obstacles by name, or else by name less its number, or else by whether they move. Those that stand are pale.
 * @type {(obstacles: Obstacle[]) => { label: string, members: Obstacle[], color: number[] }[]}
 */
export function obstacleGroups(obstacles) {
  const moves = (/** @type {Obstacle} */ { motion }) => motion.times.length > 1;
  /** @type {((obstacle: Obstacle) => string)[]} */
  const keys = [({ name }) => name, ({ name }) => name.replace(/[\s\d_.[\]-]+$/, "") || "numbered"];
  const key = keys.find((each) => new Set(obstacles.map(each)).size <= MAX_GROUPS) ?? ((each) => (moves(each) ? "moving" : "standing"));
  return [...new Set(obstacles.map(key))].map((stem, i) => {
    const members = obstacles.filter((obstacle) => key(obstacle) === stem);
    const hue = 70 + 250 * ((0.56 + i * 0.618034) % 1);
    const color = members.some(moves) ? fromHsl(hue, 0.42, 0.56) : fromHsl(hue, i ? 0.3 : 0.1, 0.79);
    return { label: members.length > 1 ? `${stem} (${members.length})` : members[0].name, members, color };
  });
}

/** @type {(obstacles: Obstacle[]) => (obstacle: Obstacle) => number[]} */
export function obstacleColors(obstacles) {
  const colors = new Map(obstacleGroups(obstacles).flatMap(({ members, color }) => members.map((member) => [member, color])));
  return (obstacle) => colors.get(obstacle) ?? STANDING;
}

/** @type {(color: number[], alpha?: number) => string} */
export const css = (color, alpha = 1) => `rgb(${color.map((x) => Math.round(255 * x)).join(" ")} / ${alpha})`;

/** @type {(context: CanvasRenderingContext2D, text: string, place: number[], color?: number[]) => void} */
export function writeLabel(context, text, [x, y], color = INK) {
  Object.assign(context, { font: "600 14px Helvetica, Arial, sans-serif", textAlign: "center", lineJoin: "round" });
  Object.assign(context, { lineWidth: 4, strokeStyle: "rgb(255 255 255 / 0.9)", fillStyle: css(color) });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

/** @type {(context: CanvasRenderingContext2D) => number[]} Clears the canvas, and returns its size in CSS pixels. */
export function clearCanvas(context) {
  const { canvas } = context;
  const size = [canvas.clientWidth || 1, canvas.clientHeight || 1];
  [canvas.width, canvas.height] = size.map((pixels) => Math.round(pixels * devicePixelRatio));
  context.scale(devicePixelRatio, devicePixelRatio);
  context.fillStyle = "#fff";
  context.fillRect(0, 0, size[0], size[1]);
  return size;
}
