// Undoing the Burrows-Wheeler transform follows a chain of rows, with a cache miss at nearly every step. So that
// the misses overlap, the chain is cut at evenly spaced rows, and several of the pieces are followed at once.
const LANES = 8;
const SPACING_BITS = 10;
const SPACING_MASK = (1 << SPACING_BITS) - 1;

/** The text from one cut to the next, as a range of the lanes' storage. */
interface Piece {
  readonly start: number;
  readonly end: number;
  readonly next: number;
}

export class Unsorter {
  readonly #links: Int32Array;
  /** One piece may be the whole text, so each lane has room for that. */
  readonly #storage: Uint8Array;

  constructor(capacity: number) {
    this.#links = new Int32Array(capacity);
    this.#storage = new Uint8Array(LANES * capacity);
  }

  /** Turns `column`, the last byte of each sorted rotation, into the text: the rotation in row `origin`. */
  unsort(column: Uint8Array, origin: number): void {
    const links = this.#links.subarray(0, column.length);
    link(column, firstRows(column), links);
    const pieces = followPieces(links, origin & SPACING_MASK, this.#storage);
    joinPieces(pieces, origin >> SPACING_BITS, this.#storage, column);
  }
}

/** The first of the rows that start with each byte value. */
function firstRows(column: Uint8Array): Int32Array {
  const rows = new Int32Array(256);
  for (let row = 0; row < column.length; row++) rows[column[row]]++;
  for (let value = 0, total = 0; value < 256; value++) {
    const count = rows[value];
    rows[value] = total;
    total += count;
  }
  return rows;
}

/** A row's first byte shares a word with the row that comes next, which halves the cache misses. */
function link(column: Uint8Array, rows: Int32Array, links: Int32Array): void {
  for (let row = 0; row < column.length; row++) {
    const value = column[row];
    links[rows[value]++] = (row << 8) | value;
  }
}

/** Piece `n` starts at row `n << SPACING_BITS | firstCut`. The links are a permutation, so each one ends. */
function followPieces(links: Int32Array, firstCut: number, storage: Uint8Array): Piece[] {
  const pieces = new Array<Piece>(((links.length - 1 - firstCut) >> SPACING_BITS) + 1);
  let started = Math.min(LANES, pieces.length);
  const lanes = Array.from({ length: started }, (_, piece) => {
    const start = piece * links.length;
    return { piece, row: (piece << SPACING_BITS) | firstCut, start, end: start };
  });
  while (lanes.length > 0) {
    for (let index = 0; index < lanes.length; index++) {
      const lane = lanes[index];
      const entry = links[lane.row];
      storage[lane.end++] = entry & 255;
      lane.row = entry >> 8;
      if ((lane.row & SPACING_MASK) !== firstCut) continue;
      pieces[lane.piece] = { start: lane.start, end: lane.end, next: lane.row >> SPACING_BITS };
      if (started === pieces.length) lanes.splice(index, 1);
      else {
        lane.piece = started++;
        lane.row = (lane.piece << SPACING_BITS) | firstCut;
        lane.start = lane.end;
      }
    }
  }
  return pieces;
}

/** A text that repeats itself goes round the same pieces more than once. */
function joinPieces(pieces: readonly Piece[], first: number, storage: Uint8Array, text: Uint8Array): void {
  for (let at = 0, piece = pieces[first]; at < text.length; piece = pieces[piece.next]) {
    const end = Math.min(piece.end, piece.start + text.length - at);
    for (let from = piece.start; from < end; from++) text[at++] = storage[from];
  }
}
