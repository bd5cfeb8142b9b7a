// Uses the demo page as a visitor would.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { PNG } from "pngjs";

import { BACKENDS, FONTS, NO_BACKEND, PICTURES, WEB_TOOL, loseDevice, withPage } from "./browser.js";

const SCREEN = { viewport: { width: 720, height: 260 }, deviceScaleFactor: 2, hasTouch: true };

/**
 * The stage's pixels, once it has come to rest.
 * @param {import("playwright-core").Page} page
 * @param {string} name
 */
async function look(page, name) {
  await page.waitForSelector("#stage[aria-busy=false]");
  await page.locator("#stage").blur();
  const bytes = await page.locator("#stage").screenshot();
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
      await page.fill("#text", "g😀");
      await see("missing");
      assert.match(await page.innerText("#message"), /has no “😀”/);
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

      const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
      assert.ok(unlike(PNG.sync.read(readFileSync(await download.path())), emoji) <= 40);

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
      await page.locator("#message", { hasText: "taken the graphics device away" }).waitFor();
    }));
}

test("a browser with neither back end is told so", () =>
  withPage(NO_BACKEND, "", SCREEN, async (page) => {
    assert.match(await page.innerText("#stage [role=alert]"), /needs WebGPU or WebGL 2/);
  }));
