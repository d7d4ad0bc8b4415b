// Lit surfaces with shadows, in WebGL 2.

import { axesFacing } from "./camera.js";
import { dot, matrixOf, minus, scaled } from "./pose.js";

/**
 * @typedef {object} Item One surface to draw.
 * @property {import("./shapes.js").Surface} surface
 * @property {Pose} pose
 * @property {number[]} color
 * @property {number} [alpha] Below 1, it is drawn after the opaque ones and casts no shadow.
 * @property {boolean} [shadowless]
 * @property {number} [grid] For the floor: the spacing of its lines.
 * @property {number} [margin] How far its surface is pushed outwards.
 * @property {string} [name]
 */

const SHADOW_PIXELS = 2048;

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 place;
layout(location = 1) in vec3 normal;
uniform mat4 model, lens, sun;
uniform float texel, margin;
out vec3 world, facing, inSun;
void main() {
  world = (model * vec4(place + margin * normal, 1)).xyz;
  facing = mat3(model) * normal;
  inSun = (sun * vec4(world + 2.0 * texel * facing, 1)).xyz * 0.5 + 0.5;
  gl_Position = lens * vec4(world, 1);
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform highp sampler2DShadow shadows;
uniform vec4 color;
uniform vec3 eye, toSun;
uniform float grid, texel;
in vec3 world, facing, inSun;
out vec4 pixel;
float sunlight() {
  if (any(greaterThan(abs(inSun - 0.5), vec3(0.5)))) return 1.0;
  float sum = 0.0;
  for (int i = 0; i < 9; i++) {
    vec2 offset = vec2(i % 3 - 1, i / 3 - 1) * 1.4 / ${SHADOW_PIXELS}.0;
    sum += textureLod(shadows, vec3(inSun.xy + offset, inSun.z - 0.0005), 0.0);
  }
  return sum / 9.0;
}
void main() {
  if (grid > 0.0) {
    vec2 cell = world.xy / grid;
    vec2 away = abs(fract(cell + 0.5) - 0.5) / fwidth(cell);
    float line = 1.0 - min(1.0, min(away.x, away.y));
    float fade = 1.0 - smoothstep(0.6, 1.0, length(world.xy) / (texel * ${SHADOW_PIXELS / 2}.0));
    pixel = vec4(color.rgb, fade * max(0.16 * line, 0.15 * (1.0 - sunlight())));
    return;
  }
  vec3 toEye = normalize(eye - world), n = normalize(facing);
  if (dot(n, toEye) < -0.2) n = -n;
  float direct = max(dot(n, toSun), 0.0) * (color.a < 1.0 ? 1.0 : sunlight()), head = abs(dot(n, toEye));
  float light = 0.44 + 0.13 * n.z + 0.24 * head + 0.36 * direct;
  float gloss = 0.16 * direct * pow(max(dot(n, normalize(toSun + toEye)), 0.0), 40.0);
  // A translucent surface is denser at its rim, which keeps its outline readable.
  float alpha = color.a + color.a * (1.0 - color.a) * 2.0 * pow(1.0 - head, 2.0);
  pixel = vec4(color.rgb * light + gloss, min(alpha, 1.0));
}`;

const DEPTH_SHADER = "#version 300 es\nvoid main() {}";

/** @type {(rows: number[][]) => number[]} */
const columnMajor = (rows) => [0, 1, 2, 3].flatMap((column) => rows.map((row) => row[column]));

export class Renderer {
  /**
   * @param {WebGL2RenderingContext} gl
   * @param {{ centre: number[], radius: number }} bounds The region with shadows. Everything is drawn
   *   relative to its centre, so that single precision is enough far from the origin.
   */
  constructor(gl, bounds) {
    this.gl = gl;
    this.bounds = bounds;
    this.lit = this.program(FRAGMENT_SHADER);
    this.depthOnly = this.program(DEPTH_SHADER);
    /** @type {Map<Item["surface"], WebGLVertexArrayObject>} */
    this.uploaded = new Map();
    const texture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texStorage2D(gl.TEXTURE_2D, 1, gl.DEPTH_COMPONENT24, SHADOW_PIXELS, SHADOW_PIXELS);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_COMPARE_MODE, gl.COMPARE_REF_TO_TEXTURE);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
    this.shadowMap = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.shadowMap);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.TEXTURE_2D, texture, 0);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LEQUAL);
    gl.enable(gl.BLEND);
    gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE);
    gl.clearColor(1, 1, 1, 1);
  }

  /** @param {string} fragmentShader */
  program(fragmentShader) {
    const { gl } = this;
    const handle = gl.createProgram();
    [VERTEX_SHADER, fragmentShader].forEach((source, i) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(i ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(handle, shader);
    });
    gl.linkProgram(handle);
    if (!gl.getProgramParameter(handle, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(handle) ?? "");
    const names = ["model", "lens", "sun", "texel", "color", "eye", "toSun", "grid", "margin"];
    return { handle, at: Object.fromEntries(names.map((name) => [name, gl.getUniformLocation(handle, name)])) };
  }

  /** @type {(program: Renderer["lit"], items: Item[]) => void} */
  paint({ at }, items) {
    const { gl } = this;
    for (const { surface, pose, color, alpha = 1, grid = 0, margin = 0 } of items) {
      const known = this.uploaded.get(surface);
      const array = known ?? gl.createVertexArray();
      gl.bindVertexArray(array);
      if (!known) {
        this.uploaded.set(surface, array);
        gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
        gl.bufferData(gl.ARRAY_BUFFER, surface.vertices, gl.STATIC_DRAW);
        for (const attribute of [0, 1]) {
          gl.enableVertexAttribArray(attribute);
          gl.vertexAttribPointer(attribute, 3, gl.FLOAT, false, 24, 12 * attribute);
        }
      }
      gl.uniformMatrix4fv(at.model, false, matrixOf({ ...pose, position: minus(pose.position, this.bounds.centre) }));
      gl.uniform4fv(at.color, [...color, alpha]);
      gl.uniform1f(at.grid, grid);
      gl.uniform1f(at.margin, margin);
      gl.drawArrays(gl.TRIANGLES, 0, surface.vertices.length / 6);
    }
  }

  /**
   * @param {Item[][]} bodies The items of one translucent body show as a single skin.
   * @param {import("./camera.js").Camera} camera
   */
  draw(bodies, camera) {
    const { gl, lit, depthOnly } = this;
    const { centre, radius } = this.bounds;
    const isOpaque = (/** @type {Item[]} */ body) => body.every(({ alpha = 1 }) => alpha === 1);
    const opaque = bodies.filter(isOpaque).flat();

    const reach = 1.3 * radius;
    const [across, along, toSun] = axesFacing(camera.view.azimuth - 45, 62);
    const sunAxes = [scaled(across, 1 / reach), scaled(along, 1 / reach), scaled(toSun, -0.5 / reach)];
    const sun = columnMajor([...sunAxes.map((axis) => [...axis, 0]), [0, 0, 0, 1]]);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.shadowMap);
    gl.viewport(0, 0, SHADOW_PIXELS, SHADOW_PIXELS);
    gl.clear(gl.DEPTH_BUFFER_BIT);
    gl.useProgram(depthOnly.handle);
    gl.uniformMatrix4fv(depthOnly.at.lens, false, sun);
    this.paint(depthOnly, opaque.filter(({ shadowless }) => !shadowless));

    const { eye, axes, distance, scale } = camera.lens;
    const from = minus(eye, centre);
    const [x, y, z] = axes.map((axis) => [...axis, -dot(axis, from)]);
    // The far plane is at infinity.
    const depth = [-z[0], -z[1], -z[2], -z[3] - 0.04 * distance];
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.useProgram(lit.handle);
    gl.uniformMatrix4fv(lit.at.lens, false, columnMajor([scaled(x, scale[0]), scaled(y, scale[1]), depth, scaled(z, -1)]));
    gl.uniformMatrix4fv(lit.at.sun, false, sun);
    gl.uniform1f(lit.at.texel, (2 * reach) / SHADOW_PIXELS);
    gl.uniform3fv(lit.at.eye, from);
    gl.uniform3fv(lit.at.toSun, toSun);
    this.paint(lit, opaque);

    // The floor, then the rest from far to near.
    const nearness = (/** @type {Item[]} */ body) => (body[0].grid ? -Number.MAX_VALUE : dot(body[body.length >> 1].pose.position, axes[2]));
    for (const body of bodies.filter((each) => !isOpaque(each)).sort((a, b) => nearness(a) - nearness(b))) {
      const isFloor = Boolean(body[0].grid);
      gl.colorMask(false, false, false, false);
      if (!isFloor) this.paint(lit, body);
      gl.colorMask(true, true, true, true);
      gl.depthMask(!isFloor);
      this.paint(lit, body);
      gl.depthMask(true);
    }
  }
}
