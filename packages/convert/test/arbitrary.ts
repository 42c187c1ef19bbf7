// Random datasets over every type, with awkward names, empty dimensions and extreme values.
import fc from "fast-check";
import { buildDataset } from "../src/index.ts";

const AWKWARD = [
  "a",
  "A",
  "b",
  "row",
  "x",
  "time",
  "PRIMARY",
  "sciconv",
  "date",
  "naxis1",
  "END",
  "history",
  "HISTORY",
  "units",
  "TDISP",
  "TLMIN",
  "crval1",
  "long_name",
  "a/b",
  "a b",
  " a",
  "-x",
  "é",
  "e\u0301",
  "温度",
  "a_count",
  "a_b",
  "complex",
  "it's",
  "%2F",
  "",
  "n".repeat(300),
];
const name = fc.oneof(
  { arbitrary: fc.constantFrom(...AWKWARD), weight: 3 },
  fc.stringMatching(/^[a-zA-Z_][\w.-]{0,11}$/).filter((it) => it !== "__proto__"),
);
const named = (value, maxKeys) => fc.dictionary(name, value, { maxKeys, noNullPrototype: true });

const integers = (bits, signed) => {
  const [min, max] = signed ? [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n] : [0n, 2n ** bits - 1n];
  const big = fc.oneof(
    fc.constantFrom(min, min + 1n, min + 2n, max - 1n, max, 0n, 1n),
    fc.bigInt({ min, max }),
  );
  return bits === 64n ? big : big.map(Number);
};

const NUMBERS = {
  ...Object.fromEntries(
    [8n, 16n, 32n, 64n].flatMap((bits) => [
      [`int${bits}`, integers(bits, true)],
      [`uint${bits}`, integers(bits, false)],
    ]),
  ),
  float16: fc.constantFrom(0, -0, 0.5, 65504, 2 ** -24, Number.NaN, Number.NEGATIVE_INFINITY),
  float32: fc.oneof(fc.float(), fc.constant(15 * 2 ** 119)),
  float64: fc.double(),
};

const arrayOf = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const cellText = fc.constantFrom("", "a", " b", "it's", "two words");
const anyText = fc.oneof(
  cellText,
  fc.constantFrom(
    "Zürich",
    "a\nb",
    "\\n",
    "end &",
    "trailing ",
    "x".repeat(200),
    "'".repeat(90),
    "&".repeat(150),
    "line\n\n".repeat(3) + "y ".repeat(60),
  ),
);

const { type } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 2 },
    {
      arbitrary: fc
        .constantFrom(...Object.keys(NUMBERS), "boolean", "bit", "char", "text")
        .map((kind) => ({ kind })),
      weight: 8,
    },
    fc.constantFrom(
      { kind: "complex", part: "float32" },
      { kind: "complex", part: "float64" },
      { kind: "text", width: 9 },
      { kind: "opaque", size: 3 },
      {
        kind: "enum",
        base: "uint16",
        labels: new Map([
          ["off", 0n],
          ["on and on", 65535n],
        ]),
      },
    ),
    tie("type").map((element) => ({ kind: "ragged", element })),
    fc.tuple(tie("type"), tie("type")).map(([p, q]) => ({
      kind: "compound",
      members: [
        { name: "p", type: p },
        { name: "q", type: q, shape: [2] },
      ],
    })),
  ),
}));

function values(of, count) {
  switch (of.kind) {
    case "boolean":
      return arrayOf(fc.constantFrom(true, false, null), count);
    case "bit":
      return arrayOf(fc.constantFrom(0, 1), count);
    case "char":
      return arrayOf(fc.constantFrom(0, 32, 97, 122), count);
    case "text":
      return arrayOf(cellText, count);
    case "complex":
      return arrayOf(NUMBERS[of.part], 2 * count);
    case "opaque":
      return arrayOf(NUMBERS.uint8, of.size * count);
    case "enum":
      return arrayOf(fc.constantFrom(0, 65535), count);
    case "ragged":
      return arrayOf(fc.nat(3), count).chain((lengths) => {
        const offsets = [0];
        for (const length of lengths) offsets.push(offsets.at(-1) + length);
        return values(of.element, offsets.at(-1)).map((items) => ({
          offsets: Float64Array.from(offsets),
          values: items,
        }));
      });
    case "compound":
      return fc
        .tuple(values(of.members[0].type, count), values(of.members[1].type, 2 * count))
        .map(([p, q]) => ({
          members: new Map([
            ["p", p],
            ["q", q],
          ]),
        }));
    default:
      return arrayOf(NUMBERS[of.kind], count);
  }
}

const CLASSES = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
};
const attribute = fc.oneof(
  anyText,
  fc.constantFrom(true, false, null, ["one", "two, three"], {
    type: { kind: "complex", part: "float32" },
    value: Float32Array.of(1.5, -2),
  }),
  fc
    .constantFrom(...Object.keys(CLASSES))
    .chain((kind) => fc.array(NUMBERS[kind], { maxLength: 2 }).map((items) => CLASSES[kind].from(items))),
);
const attributes = named(attribute, 3);

/** Fill values, more missing values and packing, which the targets treat specially. */
function conventions(of) {
  const number = NUMBERS[(of.element ?? of).kind];
  if (!number || of.kind === "float16") return fc.constant({});
  const marker = number.filter((value) => !Object.is(value, -0));
  return fc.record(
    {
      _FillValue: marker,
      missing_value: marker,
      scale_factor: fc.constantFrom(1, 0.5),
      add_offset: fc.constantFrom(0, 32768, -128),
    },
    { requiredKeys: [] },
  );
}

function variable(sizes, leading) {
  const axes = Object.keys(sizes);
  return fc
    .tuple(type, axes.length ? fc.array(fc.constantFrom(...axes), { maxLength: 3 }) : fc.constant([]))
    .chain(([of, dimensions]) => {
      const count = dimensions.reduce((total, axis) => total * (sizes[axis].size ?? sizes[axis]), leading);
      const all = fc.tuple(attributes, conventions(of)).map(([plain, special]) => ({ ...plain, ...special }));
      return fc.record({
        type: fc.constant(of),
        dimensions: fc.constant(dimensions),
        values: values(of, count),
        attributes: all,
      });
    });
}

const size = fc.constantFrom(0, 1, 1, 2, 2, 3, 3);

const table = fc.tuple(size, fc.record({ cell: fc.constantFrom(1, 2) })).chain(([rows, dimensions]) =>
  fc.record({
    dimensions: fc.constant(dimensions),
    columns: named(variable(dimensions, rows), 3),
    attributes,
  }),
);

const group = (depth) =>
  named(fc.record({ size, unlimited: fc.constantFrom(false, false, true) }), 3).chain((dimensions) =>
    fc
      .record({
        dimensions: fc.constant(dimensions),
        variables: named(variable(dimensions, 1), 3),
        tables: named(table, depth ? 2 : 1),
        groups: depth ? named(group(depth - 1), 1) : fc.constant({}),
        attributes,
      })
      .filter(({ tables, groups }) => !Object.keys(tables).some((name) => Object.hasOwn(groups, name))),
  );

export const datasetInit = group(2);

export const sampleDatasets = (count, seed) =>
  fc.sample(datasetInit, { numRuns: count, seed }).map(buildDataset);
