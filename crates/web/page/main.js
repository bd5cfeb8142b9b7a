// Opens the best back end, and joins the page's controls to the demo.

import { steer } from "./camera.js";
import init, { Demo, hasWebGpu } from "./curvetext_web.js";
import { DEVICE_LOST, preferFirstVertex, watchDevice } from "./device.js";
import { describe, download, element } from "./dom.js";

const stage = element("stage", HTMLElement);
const panel = element("panel", HTMLFormElement);
const text = element("text", HTMLTextAreaElement);
const picker = element("font", HTMLInputElement);
const message = element("message", HTMLElement);
const status = element("status", HTMLElement);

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
      if (message.textContent !== warning) message.textContent = warning;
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
   * Makes a change after those before it, and shows why if it fails.
   * @param {() => unknown} change
   * @param {string} [context]
   */
  function attempt(change, context = "") {
    if (isLost) return;
    stage.ariaBusy = "true";
    queue = queue.then(async () => {
      try {
        await change();
        failure = "";
      } catch (error) {
        failure = context + describe(error);
      }
      redraw();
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
    message.textContent = DEVICE_LOST;
    stage.ariaBusy = "false";
  });
  steer(stage, (move) => attempt(() => move(demo)));
  panel.addEventListener("input", (event) => event.target !== picker && attempt(readControls));
  picker.addEventListener("change", () => {
    openFont(picker.files?.[0]);
    picker.value = "";
  });
  element("choose", HTMLElement).addEventListener("click", () => picker.click());
  element("reset", HTMLElement).addEventListener("click", () => attempt(() => demo.resetView()));
  element("save", HTMLElement).addEventListener("click", () => attempt(save));
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    openFont(event.dataTransfer?.files[0]);
  });
  attempt(readControls);
}

try {
  await init();
  run(await open());
} catch (error) {
  const notice = document.createElement("p");
  notice.role = "alert";
  notice.textContent = describe(error);
  stage.replaceChildren(notice);
  status.textContent = "";
  panel.inert = true;
}
