// Section 3.4 of the ICD.
import type { FileHandle } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { IoError, shrank } from "@sciconv/model/internal";
import { chunksOf, withHandle } from "../disk.ts";
import type { StoredFile } from "../store/queues.ts";
import type { Allowance } from "./allowance.ts";

/** RFC 8187, under which a name cannot be anything but text. */
function encodeName(name: string): string {
  return encodeURIComponent(name).replace(/['()*]/g, (char) => `%${char.charCodeAt(0).toString(16)}`);
}

/** Resolves once the chunk's buffer is free again, with whether the subscriber is still there. */
function write(response: ServerResponse, chunk: Uint8Array): Promise<boolean> {
  return new Promise((resolve) => {
    const gone = (): void => resolve(false);
    response.once("close", gone).write(chunk, (error) => {
      response.off("close", gone);
      resolve(!error);
    });
  });
}

/** Through one buffer, which a stream would not reuse. */
async function send(
  { name, size, path }: StoredFile,
  handle: FileHandle,
  response: ServerResponse,
): Promise<void> {
  const actual = (await handle.stat()).size;
  if (actual !== size)
    throw new IoError(`it has ${actual} bytes, but was staged with ${size}`, { file: path });
  response.writeHead(200, {
    "Content-Type": "application/octet-stream",
    "Content-Length": size,
    "Content-Disposition": `attachment; filename*=UTF-8''${encodeName(name)}`,
  });
  let left = response.req.method === "HEAD" ? 0 : size;
  for await (const chunk of left > 0 ? chunksOf(handle, path, size) : []) {
    if (response.req.socket.destroyed || !(await write(response, chunk.subarray(0, left)))) return;
    left -= chunk.length;
    if (left <= 0) break;
  }
  if (left > 0) throw shrank(path, size - left);
  response.end();
}

/** The download stops counting with its last byte, before the file is closed: the next request may be here by then. */
export function sendFile(file: StoredFile, response: ServerResponse, allowance: Allowance): Promise<void> {
  return withHandle(file.path, "r", (handle) => allowance.download(() => send(file, handle, response)));
}
