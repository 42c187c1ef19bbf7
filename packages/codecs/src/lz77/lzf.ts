// Marc Lehmann's LZF. A command's top three bits are a length, or zero for literals.
import { Copier } from "./copier.ts";

export function expandLzf(bytes: Uint8Array, target: Uint8Array): number {
  const copier = new Copier(bytes, target);
  while (!copier.done) {
    const command = copier.byte();
    const short = command >> 5;
    if (short === 0) copier.literal(command + 1);
    else {
      const length = 2 + (short === 7 ? short + copier.byte() : short);
      copier.repeat(1 + (((command & 31) << 8) | copier.byte()), length);
    }
  }
  return copier.written;
}
