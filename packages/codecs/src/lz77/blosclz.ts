// BloscLZ: like LZF, with longer lengths and an escape to longer distances.
import { Copier } from "./copier.ts";

const FAR = 0x1fff;

export function expandBloscLz(bytes: Uint8Array, target: Uint8Array): number {
  const copier = new Copier(bytes, target);
  // The first command is always for literals, so its top bits are used as a marker.
  copier.literal((copier.byte() & 31) + 1);
  while (!copier.done) {
    const command = copier.byte();
    const short = command >> 5;
    if (short === 0) copier.literal(command + 1);
    else {
      const length = 2 + (short === 7 ? short + copier.longCount() : short);
      const near = ((command & 31) << 8) | copier.byte();
      copier.repeat(1 + (near === FAR ? FAR + ((copier.byte() << 8) | copier.byte()) : near), length);
    }
  }
  return copier.written;
}
