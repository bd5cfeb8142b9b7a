// Runs the self-test's page.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";

import { BACKENDS, NO_BACKEND, PICTURES, withPage } from "./browser.js";

const PHONE = { viewport: { width: 500, height: 800 } };

// A browser that has WebGPU tests WebGL 2 as well.
const browsers = BACKENDS.filter(({ browser, backend }) => browser === "Firefox" || backend === "WebGPU");

for (const { browser, backend, launch } of browsers) {
  test(`the self-test passes in ${browser}`, () =>
    withPage(launch, "selftest.html", PHONE, async (page) => {
      await page.waitForSelector("#verdict[aria-busy=false]", { timeout: 400_000 });
      await page.screenshot({ path: join(PICTURES, `selftest-${browser}.png`), fullPage: true });
      const first = backend === "WebGPU" ? "WebGPU passed." : "This browser has no WebGPU.";
      assert.equal(await page.innerText("#verdict"), `${first} WebGL 2 passed.`, await page.innerText("body"));
    }));
}

test("the self-test tells a browser with neither back end so", () =>
  withPage(NO_BACKEND, "selftest.html", PHONE, async (page) => {
    await page.waitForSelector("#verdict[aria-busy=false]");
    assert.equal(await page.innerText("#verdict"), "This browser has no WebGPU. This browser has no WebGL 2.");
  }));
