import { buildDataset } from "@sciconv/convert";

const dimensions = Object.fromEntries(
  Array.from({ length: 36 }, (_, at) => [`d${at}`, { 0: 2, 2: 3, 35: 2 }[at] ?? 1]),
);
const point = {
  kind: "compound",
  members: [
    { name: "id", type: { kind: "int64" } },
    { name: "at", type: { kind: "float32" }, shape: [2] },
  ],
};

/** What only some targets hold as it is. test-data/residue-matrix depends on it: do not change it. */
export const awkwardKinds = () =>
  buildDataset({
    dimensions,
    attributes: {
      point: {
        type: point,
        value: '{"id": 9007199254740993, "at": [-0, "NaN"]}',
        values: {
          members: new Map(
            Object.entries({ id: BigInt64Array.of(2n ** 53n + 1n), at: Float32Array.of(-0, Number.NaN) }),
          ),
        },
      },
    },
    variables: {
      label: { dimensions: ["d0"], values: ["end ", "end"] },
      deep: { dimensions: Object.keys(dimensions), values: Int16Array.from({ length: 12 }, (_, at) => at) },
      packed: {
        dimensions: ["d0"],
        values: BigUint64Array.of(1n, 2n ** 64n - 1n),
        attributes: { scale_factor: 0.5 },
      },
    },
  });
