// Serves a folder of static files on loopback: `node serve.js FOLDER PORT`.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { basename, extname, join } from "node:path";
import { pathToFileURL } from "node:url";

/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".wasm": "application/wasm" };

/**
 * Only the files directly in the folder are served. Port 0 takes any that is free.
 * @param {string} folder
 * @param {number} port
 */
export async function serve(folder, port) {
  const server = createServer((request, response) => {
    const name = basename((request.url ?? "").split("?")[0] ?? "") || "index.html";
    readFile(join(folder, name)).then(
      (bytes) => response.writeHead(200, { "Content-Type": TYPES[extname(name)] ?? "text/plain" }).end(bytes),
      () => response.writeHead(404).end(),
    );
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { server, url: `http://127.0.0.1:${address.port}/` };
}

const [, script = "", folder = ".", port = "8080"] = process.argv;
if (import.meta.url === pathToFileURL(script).href) {
  console.log(`Open ${(await serve(folder, Number(port))).url}, and stop this with Ctrl-C.`);
}
