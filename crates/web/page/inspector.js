// Starts the inspector, and carries files to it and from it. Nothing goes over the network.

import init, { Inspector } from "./curvetext_web_inspector.js";
import { DEVICE_LOST, preferFirstVertex, watchDevice } from "./device.js";
import { describe, download, element, load } from "./dom.js";

const canvas = element("canvas", HTMLCanvasElement);
const picker = element("files", HTMLInputElement);
const notice = element("notice", HTMLElement);

/** @type {import("./curvetext_web_inspector.js").Page} */
const page = {
  browse(wantsFonts) {
    picker.accept = wantsFonts ? ".ttf,.otf,.ttc,.otc,.otb,.woff,.woff2" : "";
    picker.click();
  },
  download,
  announce(title, message) {
    document.title = title;
    element("spoken", HTMLElement).textContent = message;
  },
};

/** @param {string} message */
function fail(message) {
  notice.textContent = message;
  notice.hidden = false;
  canvas.remove();
}

/** @param {Inspector} inspector */
function run(inspector) {
  /** @param {Iterable<File>} files */
  async function open(files) {
    for (const file of [...files]) {
      // A folder cannot be read, and is then reported as an empty file.
      const bytes = await file.arrayBuffer().catch(() => new ArrayBuffer(0));
      inspector.open(file.name, new Uint8Array(bytes));
    }
  }

  picker.addEventListener("change", () => {
    void open(picker.files ?? []);
    picker.value = "";
  });
  // These run before egui's own listeners, which would read each file a second time.
  for (const type of /** @type {const} */ (["dragover", "drop"])) {
    const take = (/** @type {DragEvent} */ event) => {
      event.preventDefault();
      event.stopPropagation();
      if (type === "drop") void open(event.dataTransfer?.files ?? []);
    };
    document.addEventListener(type, take, { capture: true });
  }
  preferFirstVertex(canvas);
  watchDevice(canvas, () => fail(DEVICE_LOST));
  notice.hidden = true;
  canvas.focus();
}

try {
  await load(init);
  const inspector = await Inspector.start(canvas, page).catch((/** @type {unknown} */ error) => {
    throw new Error(`The inspector needs WebGPU or WebGL 2, and could not start: ${describe(error)}`);
  });
  run(inspector);
} catch (error) {
  fail(describe(error));
}
element("stage", HTMLElement).ariaBusy = "false";
