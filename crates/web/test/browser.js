// Opens the built pages in Chromium and in Firefox. `scripts/test-web` sets the variables.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";

import { chromium, firefox } from "playwright-core";

import { serve } from "../serve.js";

export const { SITE = "", WEB_TOOL = "", CHROMIUM = "", FIREFOX = "" } = process.env;
export const PICTURES = join(SITE, "..", "web-pictures");
export const FONTS = new URL("../../../fonts/", import.meta.url).pathname;
const DOWNLOADS = join(SITE, "..", "web-downloads");
const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
const WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
const WEBGPU = [
  ...WEBGL,
  "--enable-unsafe-webgpu",
  "--use-webgpu-adapter=swiftshader",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
];
const OFFLINE = { "network.proxy.type": 0, "network.dns.disabled": true, "app.update.enabled": false };

/** @typedef {() => Promise<import("playwright-core").Browser>} Launch */

/** @type {(flags: string[]) => Launch} */
const inChromium = (flags) => () => chromium.launch({ executablePath: CHROMIUM, args: [...QUIET, ...flags] });

/**
 * Playwright is held at 1.64, since later versions send a command that Firefox ESR 153 does not know.
 * @type {Launch}
 */
const inFirefox = () =>
  firefox.launch({
    channel: "moz-firefox",
    executablePath: FIREFOX,
    headless: false,
    downloadsPath: DOWNLOADS,
    firefoxUserPrefs: { ...OFFLINE, "webgl.force-enabled": true, "dom.webgpu.enabled": false },
  });

export const WEB_GPU = inChromium(WEBGPU);
export const WEB_GL = inChromium(WEBGL);
export const BACKENDS = [
  { browser: "Chromium", backend: "WebGPU", launch: WEB_GPU },
  { browser: "Chromium", backend: "WebGL 2", launch: WEB_GL },
  { browser: "Firefox", backend: "WebGL 2", launch: inFirefox },
];
export const NO_BACKEND = inChromium(["--disable-gpu", "--disable-webgl", "--disable-software-rasterizer"]);
mkdirSync(PICTURES, { recursive: true });

/**
 * Opens a page. Any console error fails.
 * @param {Launch} launch
 * @param {string} name
 * @param {import("playwright-core").BrowserContextOptions} screen
 * @param {(page: import("playwright-core").Page) => Promise<void>} visit
 */
export async function withPage(launch, name, screen, visit) {
  const { server, url } = await serve(SITE, 0);
  const browser = await launch();
  try {
    const page = await browser.newPage(screen);
    page.setDefaultTimeout(180_000);
    /** @type {string[]} */
    const errors = [];
    page.on("pageerror", (error) => errors.push(String(error)));
    page.on("console", (entry) => {
      // Chromium logs WebGPU's and WebGL's own errors as warnings.
      const isError = entry.type() === "error" || /invalid|error/i.test(entry.text());
      if (isError && entry.type() !== "info") errors.push(entry.text());
    });
    await page.goto(url + name);
    await visit(page).finally(() => assert.deepEqual(errors, []));
  } finally {
    await browser.close();
    server.close();
  }
}

/** @param {import("playwright-core").Page} page */
export function loseDevice(page) {
  return page.evaluate(() => {
    const canvas = document.querySelector("canvas");
    canvas?.getContext("webgl2")?.getExtension("WEBGL_lose_context")?.loseContext();
    const context = /** @type {{ getConfiguration(): { device: { destroy(): void } } } | null} */ (
      canvas?.getContext("webgpu")
    );
    context?.getConfiguration().device.destroy();
  });
}

/**
 * The file that an action makes the browser save.
 * @param {import("playwright-core").Page} page
 * @param {() => Promise<void>} act
 */
export async function saved(page, act) {
  if (page.context().browser()?.browserType() === chromium) {
    const [download] = await Promise.all([page.waitForEvent("download"), act()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }
  // Firefox does not tell Playwright that it saves a blob, so this watches its folder.
  rmSync(DOWNLOADS, { recursive: true, force: true });
  mkdirSync(DOWNLOADS);
  await act();
  for (let tries = 0; tries < 300; tries++) {
    await setTimeout(100);
    const [name, unfinished] = readdirSync(DOWNLOADS);
    const bytes = name && !unfinished && !name.endsWith(".part") ? readFileSync(join(DOWNLOADS, name)) : undefined;
    if (name && bytes?.length) return { name, bytes };
  }
  throw new Error("nothing was saved");
}
