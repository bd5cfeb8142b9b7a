// Uses the inspector's page as a visitor would. Its title says what the canvas shows.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";

import { PNG } from "pngjs";

import { BACKENDS, FONTS, NO_BACKEND, PICTURES, WEB_GL, loseDevice, saved, withPage } from "./browser.js";

const SCREEN = { viewport: { width: 1280, height: 720 }, colorScheme: /** @type {const} */ ("dark") };

/**
 * How many of a picture's pixels have the green of an inside triangle.
 * @param {Buffer} png
 */
function insidePixels(png) {
  const { data } = PNG.sync.read(png);
  let count = 0;
  for (let at = 0; at < data.length; at += 4) {
    count += Number(data.readUInt8(at + 1) > 30 + Math.max(data.readUInt8(at), data.readUInt8(at + 2)));
  }
  return count;
}

/**
 * Clicks until it takes effect. egui sees no click if a slow frame parts the press from the release.
 * @template T
 * @param {import("playwright-core").Page} page
 * @param {number} x
 * @param {number} y
 * @param {Promise<T>} effect
 */
async function clickUntil(page, x, y, effect) {
  const happened = effect.then(() => true);
  do await page.mouse.click(x, y);
  while (!(await Promise.race([happened, setTimeout(10_000, false)])));
  return effect;
}

for (const { browser, backend, launch } of BACKENDS) {
  test(`a visitor inspects a font in ${browser} on ${backend}`, () =>
    withPage(launch, "inspector.html", SCREEN, async (page) => {
      const titled = (/** @type {string} */ start) =>
        page.waitForFunction((start) => document.title.startsWith(start), start);
      const said = (/** @type {RegExp} */ words) => page.locator("#spoken", { hasText: words }).waitFor();
      const see = async (/** @type {string} */ name) => {
        // egui takes a few frames to settle a new view.
        for (let frame = 0; frame < 6; frame++) await page.evaluate(() => new Promise(requestAnimationFrame));
        return page.screenshot({
          path: join(PICTURES, `inspector-${browser}-${backend.replace(" ", "")}-${name}.png`),
        });
      };
      const drop = async (/** @type {string} */ name, /** @type {string} */ content) => {
        const dataTransfer = await page.evaluateHandle(
          (file) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([file.content], file.name));
            return transfer;
          },
          { name, content },
        );
        await page.dispatchEvent("#canvas", "drop", { dataTransfer });
      };

      await titled("Noto Sans");
      const kind = backend === "WebGPU" ? "webgpu" : "webgl2";
      assert.ok(await page.evaluate((kind) => Boolean(document.querySelector("canvas")?.getContext(kind)), kind));
      /** @type {string[]} */
      const requests = [];
      page.on("request", (request) => request.url().startsWith("http") && requests.push(request.url()));

      const chooser = await clickUntil(page, 30, 12, page.waitForEvent("filechooser"));
      await chooser.setFiles(`${FONTS}Inter.ttf`);
      await said(/^Opened Inter.ttf/);
      const first = await page.title();
      assert.match(first, /^Inter.* · Glyphs: uni0067 /);
      assert.ok(insidePixels(await see("opened")) > 5000);

      const changed = page.waitForFunction((first) => document.title !== first, first);
      await clickUntil(page, 1100, 300, changed);
      const selected = await page.title();

      await drop("notes.ttf", "no font");
      await said(/^notes.ttf: not a font/);
      assert.equal(await page.title(), selected);
      assert.ok(insidePixels(await see("bad-font")) > 2000);

      const file = await saved(page, () => page.keyboard.press("Control+e"));
      assert.equal(file.name, "view.png");
      assert.ok(insidePixels(file.bytes) > 2000);

      for (const [index, tab] of ["Specimen", "Atlas", "Shaping", "Variations", "Features", "Coverage"].entries()) {
        await page.keyboard.press(`Alt+${index + 3}`);
        await page.waitForFunction((tab) => document.title.includes(tab), tab);
        await see(tab);
      }
      await drop("strings.txt", "Play 龍");
      await said(/^Opened strings.txt/);
      await see("strings");
      assert.deepEqual(requests, []);

      await loseDevice(page);
      await page.locator("#notice", { hasText: "taken the graphics device away" }).waitFor();
    }));
}

test("the inspector tells a browser with neither back end so", () =>
  withPage(NO_BACKEND, "inspector.html", SCREEN, async (page) => {
    await page.waitForSelector("#stage[aria-busy=false]");
    assert.match(await page.innerText("#notice"), /needs WebGPU or WebGL 2/);
  }));

test("on a phone, the inspector shows the glyph, and compares two fonts of one name", () =>
  withPage(
    WEB_GL,
    "inspector.html",
    { ...SCREEN, viewport: { width: 390, height: 720 }, hasTouch: true },
    async (page) => {
      const see = async (/** @type {string} */ name) => {
        for (let frame = 0; frame < 30; frame++) await page.evaluate(() => new Promise(requestAnimationFrame));
        return page.screenshot({ path: join(PICTURES, `inspector-phone-${name}.png`) });
      };
      await page.waitForFunction(() => document.title.startsWith("Noto Sans"));
      assert.ok(insidePixels(await see("glyph")) > 2000);

      for (const [file, family] of [
        ["NotoSans.ttf", "Noto Sans"],
        ["Inter.ttf", "Inter"],
      ]) {
        await page.setInputFiles("#files", {
          name: "font.ttf",
          mimeType: "font/ttf",
          buffer: readFileSync(FONTS + file),
        });
        await page.waitForFunction((family) => document.title.startsWith(String(family)), family);
      }
      for (const [key, words] of [
        ["Alt+9", /added, \d+ removed/],
        ["Alt+0", /faults?: /],
      ]) {
        await page.keyboard.press(String(key));
        await page.locator("#spoken", { hasText: words }).waitFor();
        await see(String(key).slice(-1));
      }
    },
  ));
