// Uses the demo page as a visitor would.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { PNG } from "pngjs";

import {
  BACKENDS,
  FONTS,
  NO_BACKEND,
  PICTURES,
  WEB_GL,
  WEB_GPU,
  WEB_TOOL,
  loseDevice,
  saved,
  withPage,
} from "./browser.js";

const SCREEN = { viewport: { width: 720, height: 260 }, deviceScaleFactor: 2, hasTouch: true };

/**
 * The stage's pixels, once it has come to rest.
 * @param {import("playwright-core").Page} page
 * @param {string} name
 */
async function look(page, name) {
  await page.waitForSelector("#stage[aria-busy=false]");
  await page.locator("#stage").blur();
  const bytes = await page.locator("#stage").screenshot({ style: "#banner { visibility: hidden }" });
  writeFileSync(join(PICTURES, `${name}.png`), bytes);
  return PNG.sync.read(bytes);
}

/**
 * How many pixels of two pictures differ by more than a little.
 * @param {PNG} a
 * @param {PNG} b
 */
function unlike(a, b) {
  assert.deepEqual([a.width, a.height], [b.width, b.height]);
  let count = 0;
  for (let at = 0; at < a.data.length; at += 4) {
    count += Number(
      [0, 1, 2].some((channel) => Math.abs(a.data.readUInt8(at + channel) - b.data.readUInt8(at + channel)) > 16),
    );
  }
  return count;
}

/**
 * @param {PNG} picture
 * @param {string[]} scene The text, the font and the effects.
 */
function assertLikeNative(picture, scene) {
  const file = join(PICTURES, "native.png");
  execFileSync(WEB_TOOL, ["draw", file, String(picture.width), String(picture.height), ...scene], { stdio: "pipe" });
  const count = unlike(picture, PNG.sync.read(readFileSync(file)));
  assert.ok(count <= 40, `${count} pixels are unlike the native picture of ${JSON.stringify(scene)}`);
}

/** @param {import("playwright-core").Page} page */
async function pinch(page) {
  const fingers = await page.context().newCDPSession(page);
  const touch = (/** @type {"touchStart" | "touchMove" | "touchEnd"} */ type, /** @type {number[]} */ xs) =>
    fingers.send("Input.dispatchTouchEvent", { type, touchPoints: xs.map((x, id) => ({ x, y: 130, id })) });
  await touch("touchStart", [500, 540]);
  await touch("touchMove", [470, 570]);
  await touch("touchEnd", []);
}

for (const { browser, backend, launch } of BACKENDS) {
  test(`a visitor uses the page in ${browser} on ${backend}`, () =>
    withPage(launch, "", SCREEN, async (page) => {
      const see = (/** @type {string} */ name) => look(page, `${browser}-${backend.replace(" ", "")}-${name}`);
      assertLikeNative(await see("first"), ["Sharp at\nany size", "-", "gradient"]);
      assert.match(await page.innerText("#status"), new RegExp(`^${backend} · 14 glyphs as meshes`));

      const small = "The quick brown fox jumps over the lazy dog";
      await page.fill("#text", small);
      for (const effect of ["outline", "shadow", "glow", "curved"]) await page.check(`[name=${effect}]`);
      assertLikeNative(await see("effects"), [small, "-", "gradient", "outline", "shadow", "glow", "curved"]);

      for (const effect of ["gradient", "outline", "shadow", "glow", "curved"]) await page.uncheck(`[name=${effect}]`);
      await page.fill("#text", "ไก g😀");
      await see("missing");
      assert.match(await page.innerText("#message"), /has no “ไก”.*drawn in Noto Color Emoji/);
      await page.fill("#text", "g😀");
      await page.setInputFiles("#font", `${FONTS}NotoColorEmoji.ttf`);
      const emoji = await see("emoji");
      assertLikeNative(emoji, ["g😀", `${FONTS}NotoColorEmoji.ttf`]);

      const dataTransfer = await page.evaluateHandle(() => {
        const transfer = new DataTransfer();
        transfer.items.add(new File(["no font"], "notes.ttf"));
        return transfer;
      });
      await page.dispatchEvent("#stage", "drop", { dataTransfer });
      assert.equal(unlike(await see("bad-font"), emoji), 0);
      assert.match(await page.innerText("#message"), /^notes.ttf: not a font/);

      const file = await saved(page, () => page.click("#save"));
      assert.ok(unlike(PNG.sync.read(file.bytes), emoji) <= 40);

      await page.fill("#text", "ag");
      await page.check("[name=triangles]");
      const triangles = await see("triangles");
      assertLikeNative(triangles, ["ag", `${FONTS}NotoColorEmoji.ttf`, "triangles"]);

      const gestures = {
        drag: () => page.dragAndDrop("#stage", "#stage", { targetPosition: { x: 260, y: 150 } }),
        wheel: () => page.hover("#stage").then(() => page.mouse.wheel(0, -400)),
        // Only Chromium lets a test put down two fingers.
        ...(browser === "Chromium" && { pinch: () => pinch(page) }),
      };
      for (const [name, gesture] of Object.entries(gestures)) {
        await Promise.all([page.waitForSelector("#stage[aria-busy=true]"), gesture()]);
        assert.ok(unlike(await see(name), triangles) > 1000, `a ${name} moves the camera`);
        await page.click("#reset");
        assert.equal(unlike(await see("reset"), triangles), 0);
      }

      await loseDevice(page);
      await page.locator("#stage [role=alert]", { hasText: "taken the graphics device away" }).waitFor();
      await page.mouse.click(500, 100);
      assert.match(await page.innerText("#stage"), /Load the page again/);
    }));
}

test("a browser with neither back end is told so", () =>
  withPage(NO_BACKEND, "", SCREEN, async (page) => {
    assert.match(await page.innerText("#stage [role=alert]"), /needs WebGPU or WebGL 2/);
  }));

/**
 * Whether the pixel at a point of the stage is the text's white.
 * @param {PNG} picture
 * @param {number} x
 * @param {number} y
 */
const isInk = (picture, x, y) => picture.data.readUInt8(4 * (y * picture.width + x)) > 240;

test("on a phone, a pinch holds its letter, keys reach every edge, and messages stay in view", () =>
  withPage(WEB_GL, "", { viewport: { width: 390, height: 720 }, hasTouch: true }, async (page) => {
    await page.uncheck("[name=gradient]");
    await page.check("[name=curved]");
    await page.fill("#text", "I            I");
    const first = await look(page, "phone-first");
    const y = first.height / 2;
    const stem = [...Array(first.width).keys()].filter((x) => x > first.width / 2 && isInk(first, x, y));
    const x = stem[stem.length >> 1] ?? NaN;

    await page.mouse.move(x, y);
    await Promise.all([page.waitForSelector("#stage[aria-busy=true]"), page.mouse.wheel(0, -1200)]);
    const near = await look(page, "phone-wheel");
    assert.ok(isInk(near, x - 15, y) && isInk(near, x + 15, y), "the wheel dives into the stem under it");

    await page.locator("#stage").press("0");
    const fingers = await page.context().newCDPSession(page);
    for (const [type, gap] of /** @type {const} */ ([
      ["touchStart", 8],
      ["touchMove", 24],
      ["touchEnd", 0],
    ])) {
      const touchPoints = gap ? [y - gap, y + gap].map((y, id) => ({ x, y, id })) : [];
      await fingers.send("Input.dispatchTouchEvent", { type, touchPoints });
    }
    const pinched = await look(page, "phone-pinch");
    assert.ok(isInk(pinched, x, y) && unlike(pinched, first) > 500, "a pinch holds the stem between the fingers");

    await page.locator("#stage").press("0");
    await page.locator("#stage").press("Shift+ArrowRight");
    assert.equal(
      await page.evaluate(
        () => getComputedStyle(document.querySelector("#stage") ?? document.body, "::after").borderTopWidth,
      ),
      "3px",
    );
    const slid = await look(page, "phone-keys");
    assert.ok(
      !isInk(slid, x, y) && [...Array(30).keys()].some((by) => isInk(slid, x + 20 + by, y)),
      "a key slides the text",
    );

    await page.setInputFiles("#font", { name: "notes.ttf", mimeType: "font/ttf", buffer: Buffer.from("no font") });
    await page.locator("#message", { hasText: "not a font" }).waitFor();
    await page.dragAndDrop("#stage", "#stage", { targetPosition: { x: 100, y: 300 } });
    await look(page, "phone-message");
    const box = await page.locator("#message", { hasText: "not a font" }).boundingBox();
    assert.ok(box && box.y + box.height < 360 && box.x + box.width < 390);

    await page.setInputFiles("#font", `${FONTS}NotoSansArabic.ttf`);
    await page.locator("#message", { hasText: "What Noto Sans Arabic lacks is drawn in Noto Sans." }).waitFor();
    await page.click("#default");
    await page.waitForSelector("#banner", { state: "hidden" });

    await page.fill("#text", "A paragraph that someone has pasted in. ".repeat(12));
    await look(page, "phone-paragraph");
    const isCancelled = await page.evaluate(() => {
      const dataTransfer = new DataTransfer();
      dataTransfer.setData("text/plain", "words");
      return !document
        .querySelector("#text")
        ?.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    });
    assert.equal(isCancelled, false);
  }));

test("the page falls back to WebGL 2 where WebGPU gives no device", () =>
  withPage(WEB_GPU, "", SCREEN, async (page) => {
    await page.addInitScript("GPUAdapter.prototype.requestDevice = () => Promise.reject(new Error('refused'))");
    await page.reload();
    assertLikeNative(await look(page, "fallback"), ["Sharp at\nany size", "-", "gradient"]);
    assert.match(await page.innerText("#status"), /^WebGL 2/);
  }));

test("a page whose module does not load says what to do, and turns its controls off", () =>
  withPage(WEB_GL, "", SCREEN, async (page) => {
    await page.route("**/*.wasm", (route) => route.fulfill({ contentType: "application/wasm", body: "" }));
    await page.reload();
    assert.match(await page.innerText("#stage [role=alert]"), /could not be loaded.*load the page again/);
    assert.ok(await page.evaluate(() => document.querySelector("form")?.inert));
  }));
