// Turns the mouse, the fingers and the keys into moves of the camera.

/** @typedef {Pick<import("./curvetext_web.js").Demo, "orbit" | "pan" | "slide" | "zoom" | "zoomAt" | "resetView">} Camera */

/**
 * @param {HTMLElement} stage
 * @param {(move: (camera: Camera) => void) => void} apply
 */
export function steer(stage, apply) {
  /** @type {Map<number, {x: number, y: number}>} */
  const pointers = new Map();

  /**
   * Where an event is, in heights of the stage from its middle.
   * @param {MouseEvent} event
   */
  function place(event) {
    const { left, top, width, height } = stage.getBoundingClientRect();
    return { x: (event.clientX - left - width / 2) / height, y: (event.clientY - top - height / 2) / height };
  }

  stage.addEventListener("pointerdown", (event) => {
    stage.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, place(event));
  });
  stage.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  stage.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = place(event);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, now);
    apply((camera) => {
      if (other) {
        const gap = (/** @type {typeof now} */ point) =>
          Math.max(Math.hypot(point.x - other.x, point.y - other.y), 0.01);
        const middle = (/** @type {typeof now} */ point) => ({
          x: (point.x + other.x) / 2,
          y: (point.y + other.y) / 2,
        });
        const [from, to] = [middle(before), middle(now)];
        camera.slide(from.x, from.y, to.x, to.y);
        camera.zoomAt(gap(now) / gap(before), to.x, to.y);
      } else if (event.shiftKey) {
        camera.slide(before.x, before.y, now.x, now.y);
      } else {
        camera.orbit(3 * (now.x - before.x), 3 * (now.y - before.y));
      }
    });
  });

  stage.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      // Some browsers count lines, and a pinch on a touchpad comes as small steps with Ctrl.
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      const { x, y } = place(event);
      apply((camera) => camera.zoomAt(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), x, y));
    },
    { passive: false },
  );

  /** @type {Record<string, [number, number]>} */
  const arrows = { ArrowLeft: [-0.1, 0], ArrowRight: [0.1, 0], ArrowUp: [0, -0.1], ArrowDown: [0, 0.1] };
  /** @type {Record<string, (camera: Camera) => void>} */
  const keys = {
    "+": (camera) => camera.zoom(1.2),
    "=": (camera) => camera.zoom(1.2),
    "-": (camera) => camera.zoom(1 / 1.2),
    0: (camera) => camera.resetView(),
  };
  stage.addEventListener("keydown", (event) => {
    const step = arrows[event.key];
    /** @type {((camera: Camera) => void) | undefined} */
    const move = step ? (camera) => (event.shiftKey ? camera.pan(...step) : camera.orbit(...step)) : keys[event.key];
    if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    apply(move);
  });
}
