// What decoders of pieces in memory throw instead of leaving their input or their output.

export function tooLong(maxLength: number): Error {
  return new Error(`it holds more than the ${maxLength} bytes expected`);
}

export function endsEarly(): Error {
  return new Error("the compressed data ends too soon");
}

/** Decodes `bytes` into the start of `target`, and returns how many bytes that gave. */
export type Expand = (bytes: Uint8Array, target: Uint8Array) => number;

/** Checks that a block which gave `length` bytes has filled its target. */
export function checkFilled(length: number, target: Uint8Array): void {
  if (length !== target.length) throw new Error(`a block holds ${length} bytes instead of ${target.length}`);
}

/** Makes an `Expand` of a decoder that returns bytes of its own. */
export function place(plain: Uint8Array, target: Uint8Array): number {
  target.set(plain);
  return plain.length;
}
