// HCOMPRESS_1 (FITS 4.0, section 10.4.4; White 1992): the coefficients of an H-transform, as bit planes
// that are each coded as a quadtree.
import { viewOf } from "@sciconv/model/internal";
import { BadTile } from "./bad-tile.ts";
import { invertTransform } from "./h-transform.ts";

const HEADER_BYTES = 25;
const MAGIC = 0xdd99;
/** Coefficients are held in doubles. 32-bit pixels need fewer planes than this. */
const MAX_PLANES = 52;

/** The 4-bit values that codes of 3, 4, 5 and 6 bits stand for, from the lowest code of each length. */
const CODES = [
  { first: 0, values: [1, 2, 4, 8] },
  { first: 8, values: [3, 5, 10, 12, 15] },
  { first: 26, values: [6, 7, 9, 11, 13] },
  { first: 62, values: [0, 14] },
];

class Bits {
  position = 8 * HEADER_BYTES;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** Up to 8 bits. */
  read(width: number): number {
    const at = this.position >>> 3;
    const word = (this.#bytes[at] << 8) | this.#bytes[at + 1];
    this.position += width;
    if (this.position > 8 * this.#bytes.length) throw new BadTile("the H-compress stream ends too soon");
    return (word >>> (16 - (this.position - 8 * at))) & ((1 << width) - 1);
  }

  /** Which of a node's four children are set. */
  node(): number {
    let code = this.read(2);
    for (const { first, values } of CODES) {
      code = 2 * code + this.read(1);
      if (code - first < values.length) return values[code - first];
    }
    return 0;
  }
}

/** Calls `set` for each cell of a grid whose bit is on in the node above it. */
function forChildren(
  nodes: Uint8Array,
  rows: number,
  columns: number,
  set: (row: number, column: number) => void,
): void {
  const across = Math.ceil(columns / 2);
  for (let index = 0; index < nodes.length; index++) {
    if (nodes[index] === 0) continue;
    const top = 2 * Math.floor(index / across);
    const left = 2 * (index % across);
    for (let child = 0; child < 4; child++) {
      const [row, column] = [top + (child >> 1), left + (child & 1)];
      if (nodes[index] & (8 >> child) && row < rows && column < columns) set(row, column);
    }
  }
}

/** One bit plane of a quadrant, as a node for each 2 x 2 square. */
function readPlane(bits: Bits, rows: number, columns: number): Uint8Array {
  const form = bits.read(4);
  if (form === 0) return new Uint8Array(Math.ceil(rows / 2) * Math.ceil(columns / 2)).map(() => bits.read(4));
  if (form !== 15) throw new BadTile("the H-compress stream has an impossible bit plane");
  let nodes = Uint8Array.of(bits.node());
  for (let level = Math.ceil(Math.log2(Math.max(rows, columns))) - 1; level > 0; level--) {
    const [down, across] = [Math.ceil(rows / 2 ** level), Math.ceil(columns / 2 ** level)];
    const finer = new Uint8Array(down * across);
    forChildren(nodes, down, across, (row, column) => {
      finer[row * across + column] = 1;
    });
    for (let index = finer.length - 1; index >= 0; index--) if (finer[index]) finer[index] = bits.node();
    nodes = finer;
  }
  return nodes;
}

export function decodeHcompress(bytes: Uint8Array, count: number, smooth: boolean): Float64Array {
  const view = viewOf(bytes);
  if (bytes.length < HEADER_BYTES || view.getUint16(0) !== MAGIC)
    throw new BadTile("it is not an H-compress stream");
  const [rows, columns, scale] = [2, 6, 10].map((at) => view.getInt32(at));
  if (rows < 1 || rows * columns !== count)
    throw new BadTile(`it holds ${rows} x ${columns} pixels, not ${count}`);
  const planes = bytes.subarray(22, HEADER_BYTES);
  if (planes.some((plane) => plane > MAX_PLANES))
    throw new BadTile("the H-compress stream has too many bit planes");

  const values = new Float64Array(count);
  const bits = new Bits(bytes);
  const [upper, left] = [Math.ceil(rows / 2), Math.ceil(columns / 2)];
  for (let quadrant = 0; quadrant < 4; quadrant++) {
    const [low, right] = [quadrant >> 1, quadrant & 1];
    const [down, across] = [low ? rows - upper : upper, right ? columns - left : left];
    const corner = low * upper * columns + right * left;
    for (let plane = planes[low + right] - 1; plane >= 0; plane--) {
      const weight = 2 ** plane;
      forChildren(readPlane(bits, down, across), down, across, (row, column) => {
        values[corner + row * columns + column] += weight;
      });
    }
  }
  if (bits.read(4) !== 0) throw new BadTile("the H-compress stream has no end mark");
  bits.position = Math.ceil(bits.position / 8) * 8;
  for (let index = 0; index < count; index++) if (values[index] !== 0 && bits.read(1)) values[index] *= -1;
  values[0] = Number(view.getBigInt64(14));
  if (scale > 1) for (let index = 0; index < count; index++) values[index] *= scale;
  invertTransform(values, rows, columns, smooth ? Math.floor(scale / 2) : 0);
  return values;
}
