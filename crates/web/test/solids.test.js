// Holds the command's solid text against Khronos's glTF validator.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";

import { FONTS, PICTURES } from "./browser.js";

/** @type {{ validateBytes(bytes: Uint8Array): Promise<{ issues: { messages: { severity: number }[] } }> }} */
const validator = createRequire(import.meta.url)("gltf-validator");

/** Errors are 0 and warnings 1. */
const INFORMATION = 2;

test("extruded text is valid glTF", async () => {
  const file = join(PICTURES, "solid.glb");
  for (const flags of [
    ["Hello", "--bevel", "0"],
    ["Hello", "--bevel", "2"],
    ["Q&a", "--bevel", "5", "--font", `${FONTS}EBGaramond.otf`],
    ["سلام", "--bevel", "1", "--font", `${FONTS}NotoSansArabic.ttf`],
  ]) {
    execFileSync(process.env.CURVETEXT ?? "", ["extrude", "--size", "100", "--depth", "20", "-o", file, ...flags]);
    const { issues } = await validator.validateBytes(new Uint8Array(readFileSync(file)));
    assert.deepEqual(
      issues.messages.filter((message) => message.severity < INFORMATION),
      [],
    );
  }
});
