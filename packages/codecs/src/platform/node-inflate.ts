// Inflates straight into memory of ours. Node's own calls make a new buffer for each result, and fetching those
// from the system, copying them and collecting them costs a fifth of a conversion.
import type { Transform } from "node:stream";
import type { ZlibOptions } from "node:zlib";
import { tooLong } from "../bounds.ts";

const LEAST_CHUNK_BYTES = 64;

/** Where a zlib stream puts its output. Node does not document it, so it is checked before use. */
interface Output {
  _outBuffer?: unknown;
  _outOffset?: unknown;
  _chunkSize?: unknown;
}

/** `target` has a byte more than the result may. Undefined if this version of Node does not allow it. */
export function inflateInto(
  create: (options: ZlibOptions) => Transform,
  bytes: Uint8Array,
  target: Uint8Array,
): Promise<Uint8Array> | undefined {
  const stream: Transform & Output = create({ chunkSize: LEAST_CHUNK_BYTES });
  if (
    !Buffer.isBuffer(stream._outBuffer) ||
    stream._outOffset !== 0 ||
    stream._chunkSize !== LEAST_CHUNK_BYTES
  ) {
    stream.destroy();
    return undefined;
  }
  stream._outBuffer = Buffer.from(target.buffer, target.byteOffset, target.length);
  stream._chunkSize = target.length;
  return new Promise((resolve, reject) => {
    let length = 0;
    const take = (piece: Uint8Array): void => {
      if (length + piece.length >= target.length) return void stream.destroy(tooLong(target.length - 1));
      if (piece.buffer !== target.buffer || piece.byteOffset !== target.byteOffset + length)
        target.set(piece, length);
      length += piece.length;
    };
    const finish = (): void => {
      stream.destroy();
      resolve(target.subarray(0, length));
    };
    stream.on("data", take).on("end", finish).on("error", reject).end(bytes);
  });
}
