// Turns the mouse, the fingers and the keys into moves of the camera.

/** @typedef {Pick<import("./curvetext_web.js").Demo, "orbit" | "pan" | "zoom">} Camera */

/**
 * @param {HTMLElement} stage
 * @param {(move: (camera: Camera) => void) => void} apply
 */
export function steer(stage, apply) {
  /** @type {Map<number, {x: number, y: number}>} */
  const pointers = new Map();

  stage.addEventListener("pointerdown", (event) => {
    stage.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
  });
  stage.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  stage.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = { x: event.clientX, y: event.clientY };
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, now);
    const right = (now.x - before.x) / stage.clientHeight;
    const down = (now.y - before.y) / stage.clientHeight;
    apply((camera) => {
      if (other) {
        const gap = (/** @type {typeof now} */ point) => Math.max(Math.hypot(point.x - other.x, point.y - other.y), 1);
        camera.zoom(gap(now) / gap(before));
        camera.pan(right / 2, down / 2);
      } else if (event.shiftKey) {
        camera.pan(right, down);
      } else {
        camera.orbit(3 * right, 3 * down);
      }
    });
  });

  stage.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      // Some browsers count lines, and a pinch on a touchpad comes as small steps with Ctrl.
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      apply((camera) => camera.zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002))));
    },
    { passive: false },
  );

  /** @type {Record<string, (camera: Camera) => void>} */
  const keys = {
    ArrowLeft: (camera) => camera.orbit(-0.1, 0),
    ArrowRight: (camera) => camera.orbit(0.1, 0),
    ArrowUp: (camera) => camera.orbit(0, -0.1),
    ArrowDown: (camera) => camera.orbit(0, 0.1),
    "+": (camera) => camera.zoom(1.2),
    "=": (camera) => camera.zoom(1.2),
    "-": (camera) => camera.zoom(1 / 1.2),
  };
  stage.addEventListener("keydown", (event) => {
    const move = keys[event.key];
    if (!move || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    apply(move);
  });
}
