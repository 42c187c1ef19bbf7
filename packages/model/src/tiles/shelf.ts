import { createSpool } from "#platform";
import type { Spool } from "../io/sink.ts";
import type { ByteSource } from "../io/source.ts";

const USUAL_BYTES = 24 << 20;

/** Where a tile waits: in memory, or at an offset of a temporary file. */
export type Shelved = Uint8Array | { readonly source: ByteSource; readonly offset: number };

interface TileRequest {
  readonly key: string;
  readonly bytes: number;
  /** How many of its elements the whole scan wants, and how many this step does. */
  readonly total: number;
  readonly wanted: number;
  /** Unless `lasting` is asked for, the bytes serve only until `take` settles. */
  load(lasting: boolean): Promise<Uint8Array>;
}

interface Item {
  readonly place: Promise<Shelved>;
  unread: number;
  readers: number;
}

/**
 * Holds the tiles that a scan has unpacked until its later steps have used them up, so that none is
 * unpacked twice. Tiles that do not fit in memory wait in a temporary file.
 */
export class Shelf {
  readonly #items = new Map<string, Item>();
  #room: number;
  #spool: Promise<Spool> | undefined;
  #end = 0;
  /** Offsets in the spool that can be used again, by size. */
  readonly #vacant = new Map<number, number[]>();

  /** A caller that holds `resultBytes` anyway can afford as much again. */
  constructor(resultBytes = 0) {
    this.#room = Math.max(USUAL_BYTES, resultBytes);
  }

  get isEmpty(): boolean {
    return this.#items.size === 0;
  }

  has(key: string): boolean {
    return this.#items.has(key);
  }

  async take(request: TileRequest, use: (tile: Shelved) => Promise<void>): Promise<void> {
    const { key, bytes, total, wanted } = request;
    const item = this.#items.get(key) ?? { place: this.#store(request), unread: total, readers: 0 };
    this.#items.set(key, item);
    item.readers++;
    const place = await item.place;
    await use(place);
    item.unread -= wanted;
    if (--item.readers > 0 || item.unread > 0) return;
    this.#items.delete(key);
    if (place instanceof Uint8Array) this.#room += bytes;
    else this.#vacant.get(bytes)?.push(place.offset);
  }

  async #store({ bytes, load }: TileRequest): Promise<Shelved> {
    if (bytes <= this.#room || this.#items.size === 0) {
      this.#room -= bytes;
      return load(true);
    }
    const vacant = this.#vacant.get(bytes) ?? [];
    this.#vacant.set(bytes, vacant);
    const offset = vacant.pop() ?? this.#end;
    this.#end = Math.max(this.#end, offset + bytes);
    this.#spool ??= createSpool("(unpacked tiles)");
    const source = await this.#spool;
    await source.write(offset, await load(false));
    return { source, offset };
  }

  async close(): Promise<void> {
    await (await this.#spool?.catch(() => undefined))?.close();
  }
}
