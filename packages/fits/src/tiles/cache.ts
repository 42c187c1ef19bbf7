import { DamagedInputError } from "@sciconv/model/internal";
import type { StoredHdu } from "../hdu/structure.ts";
import { BadTile } from "./codecs/bad-tile.ts";

const USUAL_BYTES = 32 << 20;
/** No tile may be larger than this once unpacked. */
export const MAX_TILE_BYTES = 1 << 30;

/** The tiles of one file that were last unpacked, since one read rarely uses up a large tile. */
export class TileCache {
  readonly #entries = new Map<string, { readonly bytes: number; readonly tile: Promise<Uint8Array> }>();
  #held = 0;

  /** `workingSet` is how many bytes of tiles a pass over this HDU has in use at once. */
  get(key: string, bytes: number, workingSet: number, load: () => Promise<Uint8Array>): Promise<Uint8Array> {
    let entry = this.#entries.get(key);
    if (!entry) {
      entry = { bytes, tile: load() };
      this.#held += bytes;
      // A read that was aborted must not fail the next one.
      entry.tile.catch(() => this.#remove(key));
    }
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    const capacity = Math.min(MAX_TILE_BYTES, workingSet) + USUAL_BYTES;
    for (const oldest of this.#entries.keys()) {
      if (this.#held <= capacity || oldest === key) break;
      this.#remove(oldest);
    }
    return entry.tile;
  }

  #remove(key: string): void {
    this.#held -= this.#entries.get(key)?.bytes ?? 0;
    this.#entries.delete(key);
  }
}

/** Runs a decoder, and names the place in its complaint. */
export function unpacking<T>(hdu: StoredHdu, where: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    if (!(error instanceof BadTile)) throw error;
    throw new DamagedInputError(error.message, {
      file: hdu.source.name,
      place: `${hdu.header.place}, ${where}`,
    });
  }
}
