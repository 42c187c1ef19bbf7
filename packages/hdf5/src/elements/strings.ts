// Strings of a fixed size.
import { decodeUtf8, packed, packedBlock, packedCopy } from "@sciconv/model/internal";
import type { PADDINGS } from "../message/datatype.ts";
import { asStored, type Decoder, type Surroundings } from "./decoder.ts";

/** Text that is declared as ASCII is so often UTF-8 that only what is neither is worth a warning. */
export function checkEncoding(bytes: Uint8Array, { warn }: Surroundings): void {
  if (decodeUtf8(bytes) === undefined)
    warn("its text is not UTF-8; it is shown as Latin-1 and its bytes are kept");
}

export function stringDecoder(
  width: number,
  padding: (typeof PADDINGS)[number],
  surroundings: Surroundings,
): Decoder {
  return {
    type: padding === "blank" ? { kind: "text", width, padding } : { kind: "text", width },
    shape: [],
    decode(stored, batch) {
      const terminated = padding === "terminated";
      const bytes = (terminated ? packedCopy : packed)(asStored(stored, width, "little"), batch);
      // What follows the terminator is whatever was in the writer's memory.
      for (let start = 0; terminated && start < bytes.length; start += width) {
        let ended = false;
        for (let at = start; at < start + width; at++) {
          ended ||= bytes[at] === 0;
          if (ended) bytes[at] = 0;
        }
      }
      checkEncoding(bytes, surroundings);
      return packedBlock(bytes, "little");
    },
  };
}

/** How netCDF stores its characters: as strings of one byte. */
export const CHARACTERS: Decoder = {
  type: { kind: "char" },
  shape: [],
  decode: (stored) => asStored(stored, 1, "little"),
};
