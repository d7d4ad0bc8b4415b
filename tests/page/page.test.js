// Opens pages that `strrt` writes in headless Chromium. It needs `cargo build -p strrt-cli --bins --examples`.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const root = resolve(import.meta.dirname, "../..");
const built = resolve(root, process.env.CARGO_TARGET_DIR ?? "target", process.env.PROFILE ?? "debug");
const cell = join(import.meta.dirname, "cell.yaml");
const folder = mkdtempSync(join(tmpdir(), "strrt-page-"));
const run = (program, ...args) => execFileSync(join(built, program), args, { cwd: folder, encoding: "utf8", stdio: "pipe" });
const save = (name, value) => writeFileSync(join(folder, name), JSON.stringify(value));
let browser;

before(async () => {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const candidates = process.env.PATH.split(delimiter).flatMap((path) => names.map((name) => join(path, name)));
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  assert.ok(executablePath, "Chromium is not on PATH; install it, or set CHROMIUM");
  // WebGL in software gives the same picture with or without a graphics card.
  browser = await chromium.launch({ executablePath, args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"] });
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** Runs `steps` on a page, which must log no error and ask for nothing but itself. */
async function visit(file, steps) {
  const page = await browser.newPage({ viewport: { width: 800, height: 600 } });
  page.setDefaultTimeout(120_000);
  const [address, faults] = [pathToFileURL(join(folder, file)).href, []];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => (message.type() === "error" || /INVALID_/.test(message.text())) && faults.push(message.text()));
  page.on("request", (request) => request.url() !== address && faults.push(`requested ${request.url()}`));
  await page.goto(address);
  assert.deepEqual(faults, []);
  await steps(page);
  assert.deepEqual(faults, []);
  await page.close();
}

const nextFrame = (page) => page.evaluate(() => new Promise((done) => requestAnimationFrame(() => done())));
const clock = (page) => page.evaluate(() => window.strrt.time);

async function scrub(page, share) {
  await page.locator("#time").fill(String(share));
  await nextFrame(page);
  return clock(page);
}

async function playToTheEnd(page) {
  await page.selectOption("#speed", "10");
  await page.click("#play");
  await page.waitForFunction(() => window.strrt.time === window.strrt.end);
  assert.equal(await page.textContent("#play"), "Play");
}

/** How many pixels of the stage have the colour of a contact, and how many that of the planned robot. */
const census = (page) =>
  page.evaluate(() => {
    const canvas = document.querySelector("canvas");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const counts = { red: 0, orange: 0 };
    for (let i = 0; i < data.length; i += 4) {
      if (data[i] > 120 && data[i + 2] < 0.3 * data[i]) counts[data[i + 1] < 0.3 * data[i] ? "red" : "orange"]++;
    }
    return counts;
  });

/** Requires each body to be drawn where the library has it at the page's `time`, and returns their names. */
async function comparePoses(page, scene, plan, time, tolerance = 1e-9) {
  const expected = JSON.parse(run("examples/link_poses", scene, plan, String(time)));
  const names = expected.map(({ name }) => name);
  const drawn = await page.evaluate((all) => all.map((name) => window.strrt.stage.drawnPose(name)), names);
  expected.forEach(({ name, matrix }, i) => {
    assert.ok(matrix.every((value, k) => Math.abs(value - drawn[i][k]) < tolerance), `${name} at ${time}: ${drawn[i]} is not ${matrix}`);
  });
  return names;
}

test("a plan plays and scrubs, and every body is drawn where the library has it", async () => {
  run("strrt", "plan", cell, "--iterations", "500", "-o", "plan.json", "--view", "cell.html");
  await visit("cell.html", async (page) => {
    assert.match(await page.textContent("#verdict"), /^Valid/);
    assert.equal(await page.locator("#joints .curve").count(), 14);
    assert.equal(await page.locator("#progress .curve").count(), 1);
    await playToTheEnd(page);
    const times = new Set();
    for (const share of [0, 0.21, 0.5, 0.83]) {
      const time = await scrub(page, share);
      times.add(time);
      assert.ok((await comparePoses(page, cell, "plan.json", time)).length >= 18);
      const gate = await page.evaluate(() => window.strrt.stage.drawnPose("gate"));
      assert.equal(Boolean(gate), time >= 0.5 && time <= 1);
    }
    assert.equal(times.size, 4);

    const far = await census(page);
    assert.ok(far.orange > 500 && far.red === 0, JSON.stringify(far));
    await page.hover("canvas");
    await page.mouse.wheel(0, 500);
    await page.waitForFunction(() => window.strrt.stage.camera.view.zoom < 1 && !window.strrt.pending);
    assert.ok((await census(page)).orange < far.orange / 2);
    const azimuth = () => page.evaluate(() => window.strrt.stage.camera.view.azimuth);
    const first = await azimuth();
    await page.mouse.down();
    await page.mouse.move(100, 200);
    await page.mouse.up();
    assert.notEqual(await azimuth(), first);
  });
});

test("a planar base and its payloads are drawn where the library has them", async () => {
  const scene = join(root, "assets/scenes/mobile-carry.yaml");
  const arm = [0, -0.785, 0, -2.356, 0, 1.571, 0.785];
  const positions = [[0, 0, 0, ...arm], [2, -1.5, 4, ...arm.map((angle) => angle + 0.3)]];
  save("drive.json", { version: 1, status: "solved", robots: [{ name: "panda", times: [0, 4], positions }] });
  run("strrt", "view", scene, "drive.json", "-o", "drive.html");
  await visit("drive.html", async (page) => {
    const names = await comparePoses(page, scene, "drive.json", await scrub(page, 0.7));
    assert.ok(names.includes("panda/rod") && names.includes("panda/panda_link0"));
  });
});

test("an obstacle has its own colour, and can be hidden", async () => {
  run("strrt", "view", cell, "-o", "bare.html");
  await visit("bare.html", async (page) => {
    const colors = await page.locator("#legend i").evaluateAll((all) => all.map((swatch) => swatch.style.background));
    assert.ok(colors.length >= 3 && new Set(colors).size === colors.length);
    const isDrawn = () => page.evaluate(() => Boolean(window.strrt.stage.drawnPose("post")));
    assert.ok(await isDrawn());
    await page.getByLabel("post", { exact: true }).uncheck();
    await nextFrame(page);
    assert.ok(!(await isDrawn()));
  });
});

test("a sequence has its goals on the timeline, and a smooth plan its accelerations", async () => {
  const goals = [{ name: "dock", configurations: [[1, 0]] }, { configurations: [[1, 1]] }];
  const robot = { name: "cart", ball: { radius: 0.1, lower: [0, 0], upper: [2, 2] }, max_velocity: 9, max_acceleration: 6, start: [0, 0], goals };
  const motion = { times: [0, 1, 2], positions: [[0, 0], [1, 0], [1, 1]], velocities: [[0, 0], [0, 0], [0, 0]], goal_times: [1, 2] };
  save("tour.json", { version: 1, robots: [robot] });
  save("tour.plan.json", { version: 1, status: "solved", robots: [{ name: "cart", ...motion }] });
  run("strrt", "view", "tour.json", "tour.plan.json", "-o", "tour.html");
  await visit("tour.html", async (page) => {
    await page.getByLabel("cart reaches dock").click();
    await nextFrame(page);
    assert.deepEqual([await clock(page), await page.textContent("#happening")], [1, "cart reaches dock at 1.000 s"]);
    // A cubic from rest to rest over 1 m in 1 s begins at 6 m/s², which is the limit.
    const chart = page.getByLabel("acceleration").first();
    const heights = await chart.locator(".limit, .curve").evaluateAll((all) => all.map((path) => parseFloat(path.getAttribute("d").split(" ")[1])));
    assert.ok(Math.abs(heights[2] - heights[1]) < 0.1, String(heights));
  });
});

test("a part rides with its robot, and its events are on the timeline", async () => {
  const scene = join(root, "tests/fixtures/hoist.yaml");
  run("strrt", "plan", scene, "--iterations", "5000", "-o", "hoist.json", "--view", "hoist.html");
  await visit("hoist.html", async (page) => {
    assert.equal(await page.locator("#events .attach, #events .release").count(), 2);
    for (const share of [0.05, 0.27, 0.43, 0.58, 1]) {
      assert.ok((await comparePoses(page, scene, "hoist.json", await scrub(page, share), 2e-4)).includes("crate"));
    }
    assert.ok(Math.abs((await page.evaluate(() => window.strrt.stage.drawnPose("crate")))[12] + 1) < 1e-3);
  });
});

test("a rejected plan opens at the contact, with the bodies marked", async () => {
  const positions = [-1, 1].map((turn) => [turn, 0.3, 0, -2, 0, 2.3, 0.785]);
  save("straight.json", { version: 1, status: "solved", robots: [{ name: "panda", times: [0, 2], positions }] });
  run("strrt", "view", cell, "straight.json", "-o", "contact.html");
  await visit("contact.html", async (page) => {
    const [, time] = (await page.textContent("#verdict")).match(/^Invalid: panda\/\w+ touches post at t=([\d.]+)/);
    assert.ok(time > 0.1 && Math.abs((await clock(page)) - time) < 1e-4);
    assert.ok((await census(page)).red > 100);
  });
});

test("a map's walls are drawn for discs and for URDF robots, and marked where a plan runs into them", async () => {
  const obstacles = [{ name: "walls", shape: { type: "map", file: join(root, "assets/maps/office.yaml"), height: 1 } }];
  const bodies = [
    [{ ball: { radius: 0.2, lower: [-4, -4], upper: [4, 4] }, max_speed: 1 }, []],
    [{ urdf: join(root, "assets/robots/rover/rover.urdf") }, [0, 0, 0, 0, 0, 0]],
  ];
  for (const [body, rest] of bodies) {
    const positions = [[-2.5, -2.5, ...rest], [2.5, 2.5, ...rest]];
    save("map.json", { version: 1, robots: [{ name: "r", ...body, start: positions[0], goal: { configurations: [positions[1]] } }], obstacles });
    save("map.plan.json", { version: 1, status: "solved", robots: [{ name: "r", times: [0, 10], positions }] });
    run("strrt", "view", "map.json", "map.plan.json", "-o", "map.html");
    await visit("map.html", async (page) => {
      assert.match(await page.textContent("#verdict"), /^Invalid: r\S* touches walls/);
      assert.ok((await census(page)).red > (rest.length ? 100 : 2000));
    });
  }
});

for (const dimension of [1, 2, 3, 5]) {
  test(`balls in ${dimension} dimensions play with and without a plan, and names stay text`, async () => {
    const name = `</script><b id="markup">&amp;"'<!--`;
    const all = (value) => Array(dimension).fill(value);
    const robot = { name, ball: { radius: 0.2, lower: all(0), upper: all(5) }, max_speed: 2, start: all(0.5) };
    const goal = { region: { lower: all(4), upper: all(4.5) } };
    const obstacle = { name: `${name}2`, shape: { type: "box", size: all(1) }, position: all(2.5), active: [[null, 2]] };
    save("balls.json", { version: 1, description: name, robots: [{ ...robot, goal }], obstacles: [obstacle] });
    run("strrt", "plan", "balls.json", "--iterations", "300", "-o", "balls.plan.json", "--view", "planned.html");
    run("strrt", "view", "balls.json", "-o", "alone.html");
    for (const file of ["planned.html", "alone.html"]) {
      await visit(file, async (page) => {
        await playToTheEnd(page);
        assert.ok((await scrub(page, 0.5)) > 0);
        assert.equal(await page.textContent("#description"), name);
        assert.equal(await page.locator("#markup, parsererror").count(), 0);
        if (dimension === 1) assert.ok((await page.textContent("#stage")).includes(obstacle.name));
        else assert.ok((await census(page)).orange > 50);
      });
    }
  });
}
