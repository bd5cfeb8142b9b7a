// Opens the built pages in headless Chromium. `scripts/test-web` sets the variables.

import assert from "node:assert/strict";
import { mkdirSync } from "node:fs";
import { join } from "node:path";

import { chromium } from "playwright-core";

import { serve } from "../serve.js";

export const { SITE = "", WEB_TOOL = "", CHROMIUM = "" } = process.env;
export const PICTURES = join(SITE, "..", "web-pictures");
export const FONTS = new URL("../../../fonts/", import.meta.url).pathname;
const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
const WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
const WEBGPU = [
  ...WEBGL,
  "--enable-unsafe-webgpu",
  "--use-webgpu-adapter=swiftshader",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
];
export const BACKENDS = [
  { backend: "WebGPU", flags: WEBGPU },
  { backend: "WebGL 2", flags: WEBGL },
];
export const NO_BACKEND = ["--disable-gpu", "--disable-webgl", "--disable-software-rasterizer"];
mkdirSync(PICTURES, { recursive: true });

/**
 * Opens a page. Any console error fails.
 * @param {string[]} flags
 * @param {string} name
 * @param {import("playwright-core").BrowserContextOptions} screen
 * @param {(page: import("playwright-core").Page) => Promise<void>} visit
 */
export async function withPage(flags, name, screen, visit) {
  const { server, url } = await serve(SITE, 0);
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: [...QUIET, ...flags] });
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
