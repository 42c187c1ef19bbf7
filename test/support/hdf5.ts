// Describes what we read from an HDF5 file in the terms of test-data/describe_hdf5.py.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { PYTHON, ROOT, run } from "./tools.ts";

const ARRAYS = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
};

const digest = (kind, array) =>
  `${kind} ${createHash("sha1")
    .update(Buffer.from(array.buffer, array.byteOffset, array.byteLength))
    .digest("hex")
    .slice(0, 12)}`;

const numberKind = (type) =>
  ({ float16: "float32", boolean: "int8", enum: type.base, complex: type.part })[type.kind] ?? type.kind;

function describeValues(type, values) {
  switch (type.kind) {
    case "compound":
      return Object.fromEntries(
        type.members.map(({ name, type }) => [name, describeValues(type, values.members.get(name))]),
      );
    case "ragged":
      return {
        lengths: [...values.offsets.slice(1)].map((end, index) => end - values.offsets[index]),
        items: describeValues(type.element, values.values),
      };
    case "text":
      // h5py tells the object of a region reference by name, but not its selection.
      return values.map((text) => text.replace(/^(\/.*?)\[[\d.].*\]$|\0.*/s, "$1"));
    case "char":
      return [...values].map((byte) => (byte ? String.fromCharCode(byte) : ""));
    case "complex":
      return digest(type.part === "float32" ? "complex64" : "complex128", values);
    default:
      return digest(numberKind(type), values);
  }
}

function describeAttribute({ type, value, values, shape }, expected, isNetcdf) {
  // netCDF has no null dataspace: it is how an attribute of no values is stored. Nor has it scalar numbers.
  if (value === null || (isNetcdf && expected === null && value.length === 0)) return null;
  const list = ArrayBuffer.isView(value) || Array.isArray(value) ? value : [value];
  const flat = values ?? (type.kind === "text" ? list : ARRAYS[numberKind(type)].from(list));
  const count = type.kind === "complex" ? flat.length / 2 : flat.length;
  const isOne = isNetcdf ? String(expected?.shape) === "1" : false;
  const plain = values
    ? (shape ?? (isOne || expected?.shape.length === 1 ? expected.shape : []))
    : count === 1 && !isOne
      ? []
      : [count];
  return { shape: shape ?? plain, values: describeValues(type, flat) };
}

/** `expected` is h5py's description, which tells the stored length of a variable that we pad. */
export async function describeFile(file, expected) {
  const found = {};
  const attributesOf = (owner, path) =>
    Object.fromEntries(
      [...owner.attributes].map(([name, attribute]) => [
        name,
        describeAttribute(attribute, expected[path]?.attributes?.[name], file.format === "netcdf4"),
      ]),
    );
  const read = async (variable, path) => {
    const stored = expected[path]?.shape ?? [];
    const count = variable.dimensions.map(({ size, unlimited }, axis) =>
      unlimited ? Math.min(size, stored[axis]) : size,
    );
    if (file.refused.some((it) => it.path === path && it.error.code === "unsupported"))
      return [count, "unreadable"];
    return [count, describeValues(variable.type, await variable.read({ count }))];
  };
  async function visit(group, path) {
    found[path || "/"] = { attributes: attributesOf(group, path || "/") };
    for (const variable of group.variables) {
      const own = `${path}/${variable.name}`;
      const [shape, values] = await read(variable, own);
      found[own] = { attributes: attributesOf(variable, own), shape, values };
    }
    for (const table of group.tables) {
      const own = `${path}/${table.name}`;
      found[own] = { attributes: attributesOf(table, own), values: {} };
      for (const column of table.columns) {
        const [[rows], values] = await read(column, own);
        found[own].shape = [rows];
        found[own].values[column.name] = values;
      }
    }
    for (const child of group.groups) await visit(child, `${path}/${child.name}`);
  }
  await visit(file, "");
  for (const { path } of file.links.filter(({ followed }) => !followed)) found[path] = "link";
  for (const type of file.types) found[type.path] = { attributes: attributesOf(type, type.path) };
  return found;
}

export function describeWithH5py(...files) {
  const done = run(PYTHON, [join(ROOT, "test-data/describe_hdf5.py"), ...files]);
  if (done.status !== 0) throw new Error(done.stderr);
  return JSON.parse(done.stdout);
}
