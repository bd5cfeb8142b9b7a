// Opens the best back end, and joins the page's controls to the demo.

import { steer } from "./camera.js";
import init, { Demo, hasWebGpu } from "./curvetext_web.js";
import { DEVICE_LOST, preferFirstVertex, watchDevice } from "./device.js";
import { describe, download, element, load } from "./dom.js";
import { loadFallbacks } from "./fallbacks.js";

const stage = element("stage", HTMLElement);
const panel = element("panel", HTMLFormElement);
const text = element("text", HTMLTextAreaElement);
const picker = element("font", HTMLInputElement);
const message = element("message", HTMLElement);
const status = element("status", HTMLElement);

const banner = element("banner", HTMLElement);

/**
 * Puts a notice in place of the picture, for good, and turns the controls off.
 * @param {string} words
 */
function stop(words) {
  const notice = document.createElement("p");
  notice.role = "alert";
  notice.textContent = words;
  stage.replaceChildren(notice);
  stage.ariaBusy = "false";
  status.textContent = "";
  banner.hidden = true;
  panel.inert = true;
}

/** Tries WebGPU and then WebGL 2, each on a canvas of its own. */
async function open() {
  for (const backend of (await hasWebGpu()) ? ["WebGPU", "WebGL 2"] : ["WebGL 2"]) {
    const canvas = document.createElement("canvas");
    try {
      return { demo: await Demo.open(canvas, backend === "WebGPU"), canvas, backend };
    } catch (error) {
      console.info(`${backend} did not open: ${describe(error)}`);
    }
  }
  throw new Error(
    "This demo needs WebGPU or WebGL 2, and this browser offers neither. Try a current Chrome, Edge, Firefox or Safari, with hardware acceleration on.",
  );
}

/** @param {Awaited<ReturnType<typeof open>>} opened */
function run({ demo, canvas, backend }) {
  let size = [1, 1];
  let isDue = false;
  let failure = "";
  // The demo is borrowed while it saves a picture, and nothing else may call it meanwhile.
  let isSaving = false;
  let isLost = false;

  function frame() {
    if (isLost) return;
    if (!isSaving) {
      const shrink = Math.min(1, demo.maxSide() / Math.max(...size));
      const [width = 1, height = 1] = size.map((side) => Math.max(1, Math.floor(side * shrink)));
      isDue = demo.draw(width, height);
      status.textContent = `${backend} · ${demo.summary()}`;
      const warning = failure || demo.warning();
      if (message.textContent !== warning) {
        message.textContent = warning;
        banner.hidden = !warning;
      }
    }
    stage.ariaBusy = String(isDue);
    if (isDue) requestAnimationFrame(frame);
  }

  function redraw() {
    if (!isDue) requestAnimationFrame(frame);
    isDue = true;
    stage.ariaBusy = "true";
  }

  let queue = Promise.resolve();
  /**
   * Runs a step after those before it.
   * @param {() => unknown} step
   */
  function enqueue(step) {
    if (isLost) return;
    stage.ariaBusy = "true";
    queue = queue.then(async () => {
      await step();
      if (!isLost) redraw();
    });
  }

  /**
   * Makes a change, and shows why if it fails. That stays until the next change, however the camera moves.
   * @param {() => unknown} change
   * @param {string} [context]
   */
  function attempt(change, context = "") {
    enqueue(async () => {
      try {
        await change();
        await loadFallbacks(demo);
        failure = "";
      } catch (error) {
        failure = context + describe(error);
        // The same failure is shown again, even if it was closed.
        message.textContent = "";
      }
    });
  }

  function readControls() {
    for (const box of panel.querySelectorAll("input[type=checkbox]")) {
      if (!(box instanceof HTMLInputElement)) continue;
      demo.setEffect(box.name, box.checked);
      if (box.name === "triangles") element("effects", HTMLFieldSetElement).disabled = box.checked;
    }
    demo.setText(text.value);
  }

  /** @param {File | undefined} file */
  function openFont(file) {
    if (!file) return;
    attempt(async () => {
      const family = demo.setFont(new Uint8Array(await file.arrayBuffer()));
      element("family", HTMLElement).textContent = family || file.name;
      element("default", HTMLElement).hidden = false;
    }, `${file.name}: `);
  }

  async function save() {
    isSaving = true;
    const bytes = await demo.picture(canvas.width, canvas.height).finally(() => (isSaving = false));
    download("curvetext.png", bytes);
  }

  stage.append(canvas);
  // A canvas with exactly the screen's pixels is sharp at any density. Safari does not tell those.
  const observer = new ResizeObserver(([entry]) => {
    const rounded = [stage.clientWidth, stage.clientHeight].map((side) => Math.round(side * devicePixelRatio));
    const box = entry?.devicePixelContentBoxSize?.[0];
    size = box && Math.abs(box.inlineSize - (rounded[0] ?? 0)) < 4 ? [box.inlineSize, box.blockSize] : rounded;
    redraw();
  });
  try {
    observer.observe(stage, { box: "device-pixel-content-box" });
  } catch {
    observer.observe(stage);
  }
  preferFirstVertex(canvas);
  watchDevice(canvas, () => {
    isLost = true;
    stop(DEVICE_LOST);
  });
  steer(stage, (move) => enqueue(() => move(demo)));
  element("close", HTMLElement).addEventListener("click", () => (banner.hidden = true));
  element("default", HTMLElement).addEventListener("click", () =>
    attempt(() => {
      element("family", HTMLElement).textContent = demo.resetFont();
      element("default", HTMLElement).hidden = true;
    }),
  );
  panel.addEventListener("input", (event) => event.target !== picker && attempt(readControls));
  picker.addEventListener("change", () => {
    openFont(picker.files?.[0]);
    picker.value = "";
  });
  element("choose", HTMLElement).addEventListener("click", () => picker.click());
  element("reset", HTMLElement).addEventListener("click", () => enqueue(() => demo.resetView()));
  element("save", HTMLElement).addEventListener("click", () => attempt(save));
  // Text that is dropped on the field is the browser's to handle.
  const hasFiles = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files");
  document.addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    openFont(event.dataTransfer?.files[0]);
  });
  panel.inert = false;
  attempt(readControls);
}

try {
  await load(init);
  run(await open());
} catch (error) {
  stop(describe(error));
}
