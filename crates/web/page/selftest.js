// Runs the self-test on each back end that the browser has, and shows the reports.

import init, { Test } from "./curvetext_web_selftest.js";
import { preferFirstVertex } from "./device.js";
import { describe, download, element } from "./dom.js";

const verdict = element("verdict", HTMLElement);

/**
 * @param {HTMLElement} parent
 * @param {string} tag
 * @param {string} text
 */
function add(parent, tag, text = "") {
  const child = document.createElement(tag);
  child.textContent = text;
  parent.append(child);
  return child;
}

/**
 * Shows one report, and returns whether it passed.
 * @param {string} backend
 * @param {Test} test
 */
function show(backend, test) {
  /** @type {{ passed: boolean, scenes: { name: string, passed: boolean }[] }} */
  const report = JSON.parse(test.json());
  const section = add(element("reports", HTMLElement), "section");
  add(section, "h2", backend);
  add(section, "pre", test.table()).tabIndex = 0;
  add(section, "button", "Save the report").addEventListener("click", () =>
    download(`curvetext-${backend.replace(" ", "")}.json`, new TextEncoder().encode(test.json())),
  );
  report.scenes.forEach((scene, number) => {
    if (scene.passed) return;
    const image = new Image();
    image.src = URL.createObjectURL(new Blob([new Uint8Array(test.picture(number))], { type: "image/png" }));
    image.alt = `${scene.name}: as it was drawn, and as it was expected`;
    const figure = add(section, "figure");
    figure.append(image);
    add(figure, "figcaption", image.alt);
  });
  return report.passed;
}

function webGlCanvas() {
  const canvas = document.createElement("canvas");
  // wgpu asks for the context with these same settings.
  canvas.getContext("webgl2", { antialias: false });
  preferFirstVertex(canvas);
  return canvas;
}

/** @param {"WebGPU" | "WebGL 2"} backend */
async function check(backend) {
  verdict.textContent = `Testing ${backend}…`;
  // This lets the page show that before the work starts.
  await new Promise((resolve) => setTimeout(resolve, 50));
  try {
    const test = await Test.run(backend === "WebGPU" ? undefined : webGlCanvas());
    if (!test) return `This browser has no ${backend}.`;
    return `${backend} ${show(backend, test) ? "passed" : "failed"}.`;
  } catch (error) {
    return `${backend} failed: ${describe(error)}.`;
  }
}

try {
  await init();
  verdict.textContent = `${await check("WebGPU")} ${await check("WebGL 2")}`;
} catch (error) {
  verdict.textContent = `The test could not be loaded: ${describe(error)}`;
}
verdict.ariaBusy = "false";
