// Random datasets over every type, with awkward names, empty dimensions and extreme values.
import { arrayOf as typedArray, valuesToJson, wordKind } from "@sciconv/model/internal";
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
const cellText = fc.constantFrom("", "a", " b", "it's", "two words", "end ", " ", "Zürich", "温度");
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
/** As the HDF5 reader gives them: one element stands bare, and several in a list. */
const structuredAttribute = fc
  .tuple(
    type.filter(({ kind }) => ["compound", "ragged", "opaque"].includes(kind)),
    fc.constantFrom(1, 2),
  )
  .chain(([of, count]) =>
    values(of, count).map((given) => {
      const typed = typedValues(of, given);
      return { type: of, values: typed, value: valuesToJson(of, typed, count === 1 ? [] : [count]) };
    }),
  );

function typedValues(of, given) {
  if (of.kind === "text") return given;
  if (of.kind === "ragged") return { offsets: given.offsets, values: typedValues(of.element, given.values) };
  if (of.kind !== "compound")
    return typedArray(
      wordKind(of),
      given.map((it) => it ?? -1),
    );
  return {
    members: new Map(of.members.map((it) => [it.name, typedValues(it.type, given.members.get(it.name))])),
  };
}

const attribute = fc.oneof(
  anyText,
  fc.constantFrom(true, false, null, ["one", "two, three"], {
    type: { kind: "complex", part: "float32" },
    value: Float32Array.of(1.5, -2),
  }),
  structuredAttribute,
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
      add_offset: fc.constantFrom(0, 32768, -128, 2 ** 63),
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

const coordinate = (count, first, by, units) => ({
  values: Float64Array.from({ length: count }, (_, at) => first + at * by),
  attributes: { units },
});

/** A CF grid of one time that runs either way, in any order of axes, beside anything else. */
export const gridInit = fc
  .record({
    lat: fc.integer({ min: 2, max: 3 }),
    lon: fc.integer({ min: 2, max: 4 }),
    level: fc.integer({ min: 1, max: 2 }),
    by: fc.constantFrom(0.5, -0.25),
    axes: fc.constantFrom(["lat", "lon"], ["level", "lat", "lon"], ["lon", "level", "lat"]),
    kind: fc.constantFrom("int8", "uint8", "int16", "uint16", "float16", "float32"),
    rest: group(1),
  })
  .filter(({ rest }) =>
    [rest.dimensions, rest.variables].every(
      (it) => !["lat", "lon", "level", "field"].some((key) => key in it),
    ),
  )
  .chain(({ by, axes, kind, rest, ...sizes }) =>
    fc
      .tuple(
        values(
          { kind },
          axes.reduce((total, axis) => total * sizes[axis], 1),
        ),
        conventions(kind === "float32" ? {} : { kind }),
        attributes,
      )
      .map(([cells, special, plain]) => ({
        ...rest,
        variables: {
          lat: coordinate(sizes.lat, 10, by, "degrees_north"),
          lon: coordinate(sizes.lon, 20, by, "degrees_east"),
          level: coordinate(sizes.level, 850, -350, "hPa"),
          field: { type: kind, dimensions: axes, values: cells, attributes: { ...plain, ...special } },
          ...rest.variables,
        },
      })),
  );
