// What every page does about its graphics device, on either back end.

export const DEVICE_LOST = "The browser has taken the graphics device away. Load the page again.";

/**
 * WebGL takes a flat varying from a triangle's last vertex, and Metal and Direct3D from its first. A browser bridges
 * that with a geometry shader or by rewriting indices. curvetext gives all three the same value, and needs neither.
 * @param {HTMLCanvasElement} canvas One that already has its context.
 */
export function preferFirstVertex(canvas) {
  const extension = canvas.getContext("webgl2")?.getExtension("WEBGL_provoking_vertex");
  extension?.provokingVertexWEBGL(extension.FIRST_VERTEX_CONVENTION_WEBGL);
}

/**
 * @param {HTMLCanvasElement} canvas One that already has its context.
 * @param {() => void} onLost
 */
export function watchDevice(canvas, onLost) {
  canvas.addEventListener("webglcontextlost", onLost);
  const context = /** @type {{ getConfiguration?(): { device: { lost: Promise<unknown> } } | null } | null} */ (
    canvas.getContext("webgpu")
  );
  // A canvas knows its WebGPU device only from its first frame on.
  function watch() {
    const configuration = context?.getConfiguration?.();
    if (configuration) void configuration.device.lost.then(onLost);
    else if (configuration === null) requestAnimationFrame(watch);
  }
  watch();
}
