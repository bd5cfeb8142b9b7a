// What the demo and the inspector both need from the page.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no #${id}`);
  return found;
}

/** @param {unknown} error */
export const describe = (error) => (error instanceof Error ? error.message : String(error));

/**
 * @param {string} name
 * @param {Uint8Array} bytes
 */
export function download(name, bytes) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([new Uint8Array(bytes)], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * Fetches and starts a page's module, and says what to do if that fails.
 * @param {() => Promise<unknown>} init
 */
export async function load(init) {
  try {
    await init();
  } catch (error) {
    throw new Error(
      `The page's code could not be loaded (${describe(error)}). Check your connection, and load the page again.`,
      { cause: error },
    );
  }
}
