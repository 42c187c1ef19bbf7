import { expect, test } from "vitest";
import { unshuffle } from "../src/shuffle.ts";

test.each([1, 2, 3, 4, 8, 12])("unshuffles numbers of %i bytes, and keeps the bytes left over", (size) => {
  for (const count of [0, 1, 63, 64, 65, 66, 67, 1001]) {
    for (const extra of [0, size - 1]) {
      // From an odd address, where words are not aligned.
      const bytes = Uint8Array.from(
        { length: 1 + count * size + extra },
        (_, at) => (at * 89) % 251,
      ).subarray(1);
      const expected = bytes.map((byte, at) =>
        at < count * size ? bytes[(at % size) * count + Math.floor(at / size)] : byte,
      );
      expect(unshuffle(bytes, size)).toEqual(expected);
    }
  }
});
