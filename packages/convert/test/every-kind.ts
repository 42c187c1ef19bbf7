import { buildDataset } from "@sciconv/convert";

/** A dataset that needs the passes which no sample file does. test-data/residue-v1 depends on it: do not change it. */
export const everyKind = () =>
  buildDataset({
    attributes: { "a/b": ["x", "y"], none: null, ratio: Float32Array.of(0.1) },
    dimensions: { n: 2, never: 0, nor: 0 },
    variables: {
      "odd/name é": { dimensions: ["n"], type: "float16", values: [0.5, -2] },
      pair: {
        dimensions: ["n"],
        values: {
          members: new Map([
            ["p", Int8Array.of(1, 2)],
            ["q", ["a", "bc"]],
          ]),
        },
      },
      nested: { dimensions: ["n"], values: [["a"], ["b", "cd"]] },
      state: {
        dimensions: ["n"],
        type: {
          kind: "enum",
          base: "uint8",
          labels: new Map([
            ["off", 0n],
            ["on", 1n],
          ]),
        },
        values: [1, 0],
      },
      blob: { dimensions: [], type: { kind: "opaque", size: 2 }, values: [1, 2] },
      marked: {
        dimensions: ["n"],
        values: Int16Array.of(-1, -2),
        attributes: { _FillValue: -1, missing_value: -2 },
      },
      mistyped: {
        dimensions: ["n"],
        values: Int16Array.of(1, 2),
        attributes: { _FillValue: Float64Array.of(2) },
      },
      packed: {
        dimensions: ["n"],
        values: Uint16Array.of(0, 32769),
        attributes: { scale_factor: 0.5, valid_min: 1 },
      },
      count: { dimensions: ["n"], values: [1n, 2n], attributes: { _FillValue: -(2n ** 63n) + 2n } },
      empty: { dimensions: ["n", "nor"], values: [] },
    },
    groups: { outer: { attributes: { depth: 1 }, tables: { inner: { columns: { flag: [true, null] } } } } },
  });
