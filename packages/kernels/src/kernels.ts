/**
 * The functions in ../assembly. An address is a `byteOffset` in the slab. They check no bounds, so each is called
 * from one place, and plain code gives the same result.
 */
export interface Kernels {
  copyRuns(
    to: number,
    toStride: number,
    from: number,
    fromStride: number,
    runBytes: number,
    runs: number,
  ): void;
  /** Fills `length` bytes with copies of the first 16. */
  repeatStart(to: number, length: number): void;
  /** Returns how many DataMap records in a row fit a stencil of the table, up to `most`, and stores their forms. */
  matchStencils(
    from: number,
    end: number,
    table: number,
    entries: number,
    forms: number,
    most: number,
  ): number;
  /** `ranges` has `numbers` starts and ends. Returns the length joined, or -1 if one does not fit. */
  joinRanges(to: number, room: number, from: number, length: number, ranges: number, numbers: number): number;
  /**
   * Joins each field's values, one field after another, and stores where they end. A record is a start in the page
   * and an index into `spans`, which has a start and a length for each field. Returns 0 if they do not fit.
   */
  pickFields(
    to: number,
    room: number,
    page: number,
    records: number,
    count: number,
    spans: number,
    fields: number,
    ends: number,
  ): number;
  placeWords(to: number, cells: number, from: number, places: number, count: number, size: number): void;
  /** `to` may be `from`. Words have 2, 4 or 8 bytes. */
  swapWords(to: number, from: number, length: number, wordBytes: number): void;
  /** The offset of the first word with these little-endian halves, or -1. */
  findWord(from: number, length: number, wordBytes: number, low: number, high: number): number;
  /** The sum of 1 for a NUL, 2 for text after one within a cell, and 4 for a byte beyond ASCII. */
  inspectText(from: number, length: number, width: number): number;
  /** Of unsigned big-endian 32-bit words. Exact for up to 8 MB. */
  sumWords(from: number, length: number): number;
  /** Returns how many of the numbers it has done. The rest are left to the caller. */
  shuffle(to: number, from: number, count: number, size: number): number;
  unshuffle(to: number, from: number, count: number, size: number): number;
  /** Returns the bits that it used, or -1 for a damaged stream. `space` has 8 bytes more than the stream. */
  decodeRice(
    to: number,
    count: number,
    size: number,
    blockSize: number,
    from: number,
    length: number,
    space: number,
  ): number;
  /** In blocks of 32. Returns the length. `space` has 136 bytes more than the longest possible stream. */
  encodeRice(
    to: number,
    from: number,
    count: number,
    size: number,
    space: number,
    spaceBytes: number,
  ): number;
}
