// Specification section III.A.2. These trees index dense links and attributes, huge objects and chunks.
import { bytesFor, CHECKSUM_BYTES, Cursor } from "../cursor.ts";
import type { Storage } from "../storage.ts";

/** Signature, version and type. */
const PREFIX_BYTES = 6;
const MAX_DEPTH = 64;

interface Pointer {
  readonly address: number;
  readonly records: number;
  readonly depth: number;
}

interface Node {
  record(index: number): Cursor;
  /** One more than there are records; none in a leaf. */
  readonly children: readonly Pointer[];
}

export class Btree {
  readonly recordBytes: number;
  readonly type: number;
  readonly #header: Cursor;
  readonly #root: Pointer | undefined;
  readonly #nodeBytes: number;
  readonly #countBytes: number;
  /** By depth, the size of the field that counts all the records below a child. */
  readonly #totalBytes: number[] = [0, 0];

  private constructor(header: Cursor) {
    const { addressBytes } = header.storage;
    this.#header = header;
    header.version(0);
    this.type = header.uint(1);
    this.#nodeBytes = header.uint(4);
    this.recordBytes = header.uint(2);
    const depth = header.uint(2);
    const address = header.skip(2).optionalAddress();
    this.#root = address === undefined ? undefined : { address, records: header.uint(2), depth };
    if (this.recordBytes === 0 || depth > MAX_DEPTH) throw header.damaged("describes no possible tree");

    const room = this.#nodeBytes - PREFIX_BYTES - CHECKSUM_BYTES;
    let most = Math.floor(room / this.recordBytes);
    this.#countBytes = bytesFor(most);
    for (let level = 1; level < depth; level++) {
      const pointer = addressBytes + this.#countBytes + this.#totalBytes[level];
      const own = Math.floor((room - pointer) / (this.recordBytes + pointer));
      most = (own + 1) * most + own;
      if (!(most > 0 && most < 2 ** 64)) throw header.damaged("describes no possible tree");
      this.#totalBytes[level + 1] = bytesFor(most);
    }
  }

  /** `types` are the kinds of record that the caller can read. */
  static async open(storage: Storage, address: number, types: readonly number[]): Promise<Btree> {
    const length = 18 + storage.addressBytes + storage.lengthBytes;
    const header = await storage.readChecked("B-tree header", "BTHD", address, length);
    const tree = new Btree(header);
    if (!types.includes(tree.type)) throw header.damaged("belongs to another kind of tree");
    return tree;
  }

  #node({ address, records, depth }: Pointer): Promise<Node> {
    const { storage } = this.#header;
    const pointers = depth ? records + 1 : 0;
    const pointerBytes = storage.addressBytes + this.#countBytes + this.#totalBytes[depth];
    const length = PREFIX_BYTES + records * this.recordBytes + pointers * pointerBytes;
    return storage.cached(
      `btree ${this.#header.start} ${address} ${records} ${depth}`,
      2 * length,
      async () => {
        if (length > this.#nodeBytes)
          throw storage.damaged("the B-tree node has more records than fit it", address);
        const node = await storage.readChecked("B-tree node", depth ? "BTIN" : "BTLF", address, length);
        const stored = node.skip(2).bytes(records * this.recordBytes);
        const children = Array.from({ length: pointers }, (): Pointer => {
          const pointer = node.part(pointerBytes);
          return { address: pointer.address(), records: pointer.uint(this.#countBytes), depth: depth - 1 };
        });
        const record = (index: number): Cursor =>
          new Cursor(storage, node.what, address, stored).skip(index * this.recordBytes);
        return { record, children };
      },
    );
  }

  /** Every record, in order. */
  async all(): Promise<Cursor[]> {
    const found: Cursor[] = [];
    const seen = new Set<number>();
    const visit = async (pointer: Pointer): Promise<void> => {
      if (seen.has(pointer.address))
        throw this.#header.storage.damaged("the B-tree comes to this node twice: it loops", pointer.address);
      seen.add(pointer.address);
      this.#header.storage.take({ bytes: pointer.records * this.recordBytes });
      const { record, children } = await this.#node(pointer);
      for (let index = 0; index <= pointer.records; index++) {
        if (pointer.depth > 0) await visit(children[index]);
        if (index < pointer.records) found.push(record(index));
      }
    };
    if (this.#root) await visit(this.#root);
    return found;
  }

  /** `compare` is negative if the wanted record comes before the given one, and 0 if it is that one. */
  async find(compare: (record: Cursor) => number): Promise<Cursor | undefined> {
    for (let pointer = this.#root; pointer; ) {
      const { record, children }: Node = await this.#node(pointer);
      let low = 0;
      for (let high = pointer.records; low < high; ) {
        const middle = (low + high) >> 1;
        const order = compare(record(middle));
        if (order === 0) return record(middle);
        if (order < 0) high = middle;
        else low = middle + 1;
      }
      pointer = children[low];
    }
    return undefined;
  }
}
