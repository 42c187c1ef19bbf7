import { DamagedPartError } from "../hdu/damage.ts";
import type { StoredHdu } from "../hdu/structure.ts";
import { BadTile } from "./codecs/bad-tile.ts";

/** Runs a decoder, and names the place in its complaint. */
export function unpacking<T>(hdu: StoredHdu, where: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    if (!(error instanceof BadTile)) throw error;
    throw new DamagedPartError(hdu, where, error.message);
  }
}
