// The LZ4 block format. Our own decoder, because lz4js checks no bounds and numcodecs needs `eval`.
import { Copier } from "./copier.ts";

const MIN_REPEAT = 4;

export function expandLz4(bytes: Uint8Array, target: Uint8Array): number {
  const copier = new Copier(bytes, target);
  for (;;) {
    const token = copier.byte();
    const literals = token >> 4;
    copier.literal(literals === 15 ? literals + copier.longCount() : literals);
    if (copier.done) return copier.written;
    const distance = copier.byte() | (copier.byte() << 8);
    const length = token & 15;
    copier.repeat(distance, MIN_REPEAT + (length === 15 ? length + copier.longCount() : length));
  }
}
