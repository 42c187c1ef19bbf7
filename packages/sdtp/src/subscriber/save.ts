// Section 4.2 of the ICD: a download is what the list promised, or it is nothing.
import { createHash } from "node:crypto";
import { attempt } from "@sciconv/model/node";
import { CHUNK_BYTES, withHandle } from "../disk.ts";
import type { Answer } from "./connection.ts";
import type { Content } from "./inbox.ts";
import { RequestError } from "./request-error.ts";

/** Resolves when the file is verified and on the disk. */
export function saveVerified(
  { url, status, transaction, body }: Answer,
  path: string,
  expected: Content,
): Promise<void> {
  const mismatch = (reason: string): RequestError => new RequestError(reason, url, { status, transaction });
  return withHandle(path, "wx", async (handle) => {
    const hash = createHash(expected.algorithm);
    // TLS delivers 16 kB at a time, which is too little for one write.
    const buffer = Buffer.allocUnsafe(Math.min(expected.size, CHUNK_BYTES));
    let [size, filled] = [0, 0];
    const flush = async (): Promise<void> => {
      const bytes = buffer.subarray(0, filled);
      const written = attempt("write", path, handle.writeFile(bytes));
      hash.update(bytes);
      await written;
      filled = 0;
    };
    for await (const chunk of body) {
      size += chunk.length;
      if (size > expected.size) throw mismatch(`it has more than the ${expected.size} bytes listed`);
      for (let done = 0; done < chunk.length; ) {
        const copied = chunk.copy(buffer, filled, done);
        [done, filled] = [done + copied, filled + copied];
        if (filled === buffer.length) await flush();
      }
    }
    if (filled > 0) await flush();
    if (size !== expected.size) throw mismatch(`it has ${size} bytes, not the ${expected.size} listed`);
    const digest = hash.digest("hex");
    if (digest !== expected.digest)
      throw mismatch(`its ${expected.algorithm} checksum is ${digest}, not the ${expected.digest} listed`);
    await attempt("write", path, handle.sync());
  });
}
