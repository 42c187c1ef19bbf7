// Every kernel against the plain loop beside it. Arrays in a batch's slab take the one, and all others the other.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { CLI, run, scratch } from "../../../test/support/tools.ts";
import { shuffle, unshuffleIn } from "../../codecs/dist/index.js";
import { buildDataset, convert } from "../../convert/dist/index.js";
import { decodeRice, encodeRice } from "../../fits/dist/tiles/codecs/rice.js";
import {
  Batch,
  copyRuns,
  fillWith,
  findWords,
  inspectText,
  joinRanges,
  placeWords,
  sumWords,
  swapWords,
} from "../../model/dist/internal.js";
import { kernelsOver } from "../dist/index.js";

const MARGIN = 64;

/** Checks that `job` gives the same on both paths, and leaves the same bytes in and around its arrays. */
async function sameOnBothPaths(cases, job, numRuns = 500) {
  const outcome = (batch, given, shift) => {
    const areas = [];
    const place = (bytes) => {
      const area = batch.allocate(bytes.length + 2 * MARGIN).fill(0xa5);
      areas.push(area);
      area.set(bytes, MARGIN + shift);
      return area.subarray(MARGIN + shift, MARGIN + shift + bytes.length);
    };
    const text = (it) => (ArrayBuffer.isView(it) ? it.join() : it);
    return [text(job(given, place, batch)), ...areas.map(text)];
  };
  const fast = new Batch();
  await fast.withKernels(async () => {
    expect(kernelsOver(fast.allocate(1 << 20))).toBeDefined();
    const agree = (given, shift) => {
      fast.recycle();
      fast.spare(1 << 16).fill(0x5a);
      expect(outcome(fast, given, shift)).toEqual(outcome(new Batch(), given, shift));
    };
    fc.assert(fc.property(cases, fc.nat(15), agree), { seed: 1, numRuns });
  });
}

const bytes = fc.uint8Array({ maxLength: 700, size: "max" });
const whole = (given, size) => given.subarray(0, given.length - (given.length % size));

test("copyRuns", () => {
  const runBytes = fc.oneof(fc.constantFrom(1, 2, 4, 8), fc.nat(40), fc.nat(600));
  return sameOnBothPaths(
    fc.tuple(runBytes, fc.nat(11), fc.nat(9), fc.integer({ min: -1, max: 9 })),
    ([length, runs, toGap, fromGap], place) => {
      const [toStride, fromStride] = [length + toGap, fromGap < 0 ? 0 : length + fromGap];
      const span = (stride) => new Uint8Array(runs && (runs - 1) * stride + length);
      copyRuns(
        place(span(toStride)),
        toStride,
        place(span(fromStride).map((_, at) => at + 1)),
        fromStride,
        length,
        runs,
      );
    },
  );
});

test("swapWords, in place and on the way", () =>
  sameOnBothPaths(fc.tuple(bytes, fc.constantFrom(1, 2, 4, 8)), ([given, size], place) => {
    const words = whole(given, size);
    swapWords(place(words), size);
    swapWords(place(new Uint8Array(words.length)), size, place(words));
  }));

test("findWords", () => {
  const sparse = fc.array(fc.constantFrom(...new Array(40).fill(255), 1), { maxLength: 700, size: "max" });
  const word = fc.array(fc.constantFrom(255, 255, 1), { minLength: 8, maxLength: 8 });
  return sameOnBothPaths(
    fc.tuple(sparse, word, fc.constantFrom(1, 2, 4, 8)),
    ([given, wanted, size], place) => {
      const found = [];
      findWords(
        place(whole(Uint8Array.from(given), size)),
        Uint8Array.from(wanted.slice(0, size)),
        (at) => found.push(at) < 20,
      );
      return found;
    },
  );
});

/** A copy of the numbers in the batch. */
function near(numbers, batch) {
  const { buffer, byteOffset } = batch.allocate(numbers.byteLength);
  const copy = new numbers.constructor(buffer, byteOffset, numbers.length);
  copy.set(numbers);
  return copy;
}

test("joinRanges, also of ranges that do not fit", () => {
  const ranges = fc.array(
    fc.tuple(fc.integer({ min: -1, max: 300 }), fc.oneof(fc.integer({ min: -1, max: 40 }), fc.nat(700))),
  );
  return sameOnBothPaths(ranges, (given, place, batch) => {
    const numbers = Int32Array.from(given.flatMap(([start, length]) => [start, start + length]));
    try {
      return joinRanges(
        place(new Uint8Array(1500)),
        place(new Uint8Array(900).map((_, at) => at)),
        near(numbers, batch),
      );
    } catch (error) {
      return error.message;
    }
  });
});

test("repeatStart", () =>
  sameOnBothPaths(fc.tuple(bytes, fc.constantFrom(1, 2, 3, 4, 8, 16, 24)), ([given, period], place) =>
    fillWith(
      place(whole(given, period)),
      new Uint8Array(period).map((_, at) => at + 1),
    ),
  ));

test("placeWords", () =>
  sameOnBothPaths(
    fc.tuple(fc.int32Array({ min: -2, max: 22 }), fc.constantFrom(1, 2, 4, 8)),
    ([places, size], _place, batch) => {
      const cells = near(new Uint8Array(24 * size), batch);
      const words = near(
        new Uint8Array(places.length * size).map((_, at) => at + 1),
        batch,
      );
      placeWords(cells.subarray(2 * size, 22 * size), words, near(places, batch), size);
      return cells;
    },
  ));

test("inspectText", () => {
  const cell = fc.tuple(fc.nat(20), fc.constantFrom(...new Array(30).fill(65), 0, 200), fc.nat(20));
  return sameOnBothPaths(
    fc.tuple(fc.array(cell), fc.integer({ min: 1, max: 20 })),
    ([cells, width], place) => {
      const text = cells.flatMap(([length, odd, at]) =>
        Array.from({ length: width }, (_, index) =>
          index === at && odd !== 65 ? odd : index < length ? 65 : 0,
        ),
      );
      return inspectText(place(Uint8Array.from(text)), width);
    },
    2000,
  );
});

test("sumWords", () => sameOnBothPaths(bytes, (given, place) => sumWords(place(whole(given, 4)))));

test("shuffle and unshuffle", () =>
  sameOnBothPaths(fc.tuple(bytes, fc.constantFrom(2, 3, 4, 8, 16)), ([given, size], place, batch) =>
    [
      shuffle(place(whole(given, size)), size, batch),
      unshuffleIn(batch, place(given), size),
      unshuffleIn(batch, given, size),
    ].join(";"),
  ));

/** Noise of some width or none, with outliers: each takes another branch. */
const pixels = fc
  .tuple(
    fc.constantFrom(Uint8Array, Int16Array, Int32Array),
    fc.array(fc.tuple(fc.integer(), fc.nat(40)), { minLength: 1, maxLength: 150, size: "max" }),
    fc.nat(32),
  )
  .map(([Kind, noise, quiet]) =>
    Kind.from(noise, ([value, chance]) => {
      const scrambled = Math.imul(value, 0x9e3779b1);
      return chance === 20 ? scrambled >> Math.max(0, quiet - 9) : quiet === 32 ? 7 : scrambled >> quiet;
    }),
  );

test("encodeRice", () =>
  sameOnBothPaths(pixels, (values, _place, batch) => encodeRice(near(values, batch), batch), 2000));

test("decodeRice, of sound and damaged streams", () => {
  const damage = fc.option(fc.tuple(fc.nat(), fc.nat(255), fc.nat(3), fc.constantFrom(32, 32, 16, 5)), {
    freq: 2,
  });
  return sameOnBothPaths(
    fc.tuple(pixels, damage),
    ([values, harm], place, batch) => {
      const stream = encodeRice(values);
      const [at, byte, cut, block] = harm ?? [0, stream[0], 0, 32];
      stream[at % stream.length] = byte;
      try {
        return decodeRice(
          place(stream.subarray(0, stream.length - cut)),
          values.length,
          values.BYTES_PER_ELEMENT,
          block,
          batch,
        );
      } catch (error) {
        if (!harm) throw error;
        return error.message;
      }
    },
    4000,
  );
});

test("the Rice kernel takes a sound stream itself, rather than leaving it to the plain loop", () => {
  const batch = new Batch();
  return batch.withKernels(async () => {
    const memory = batch.allocate(1 << 20);
    const decodes = (values) => {
      const stream = encodeRice(values);
      memory.set(stream);
      const bits = kernelsOver(memory).decodeRice(
        4096,
        values.length,
        values.BYTES_PER_ELEMENT,
        32,
        0,
        stream.length,
        8192,
      );
      return Math.ceil(bits / 8) === stream.length;
    };
    fc.assert(fc.property(pixels, decodes), { seed: 1, numRuns: 1000 });
  });
});

test("a slab whose work failed is not used again", async () => {
  const slabOf = async (fails) => {
    const batch = new Batch();
    let slab = new ArrayBuffer(0);
    const work = async () => {
      slab = batch.allocate(1 << 20).buffer;
      if (fails) throw new Error("failed");
    };
    await batch.withKernels(work).catch(() => {});
    return slab;
  };
  const [first, second, third] = [await slabOf(false), await slabOf(true), await slabOf(false)];
  expect([second === first, third === second]).toEqual([true, false]);
});

test("without WebAssembly, the command writes the same bytes", async ({ onTestFinished }) => {
  const path = scratch(onTestFinished);
  const values = new Int16Array(3_000_000).map((_, at) => Math.imul(at, 0x9e3779b1) >> 25);
  const variables = { sky: { dimensions: ["y", "x"], values } };
  await convert(buildDataset({ dimensions: { y: 1500 }, variables }), path("sky.fits"), { checksum: true });
  for (const [from, to] of [
    ["sky.fits", "sky.fz"],
    ["sky.fz", "back.fits"],
  ]) {
    const [plain, fast] = [["--no-expose-wasm"], []].map((flags) => {
      expect(run(process.execPath, [...flags, CLI, "convert", path(from), path(to), "--force"]).status).toBe(
        0,
      );
      return readFileSync(path(to));
    });
    expect(plain.equals(fast)).toBe(true);
  }
});
