import {
  type Attribute,
  attributeBytes,
  encodeUtf8,
  NUMERIC_SIZE,
  type NumericKind,
  swapWords,
} from "@sciconv/model/internal";
import type { Hdf5Variant } from "../netcdf4.ts";
import { compoundBytes, declarationOf } from "./compound-attributes.ts";
import { sizeOf } from "./datatypes.ts";
import { declared, type Library, withBytes } from "./h5wasm.ts";

const [ASCII, UTF8] = [0, 1];

export function writeAttribute(
  library: Library,
  file: bigint,
  path: string,
  name: string,
  attribute: Attribute,
  variant: Hdf5Variant,
): void {
  const { type, value, shape } = attribute;
  const create = (bytes: Uint8Array, metadata: ReturnType<typeof declared>): void =>
    withBytes(library, bytes, (pointer) => library.create_attribute(file, path, name, pointer, metadata));
  if (attribute.values) {
    const bytes = compoundBytes(type, attribute.values);
    const count = bytes.length / sizeOf(type);
    create(bytes, declarationOf(type, shape ?? (count === 1 ? [] : [count])));
  } else if (typeof value === "string" && variant === "netcdf4" && !shape) {
    // A string cannot have size 0, and a NUL reads as empty.
    const bytes = value === "" ? Uint8Array.of(0) : attributeBytes(attribute);
    create(bytes, declared("string", bytes.length, [], { cset: ASCII }));
  } else if (typeof value === "string" || Array.isArray(value)) {
    const strings = [value].flat();
    const axes = shape ?? (typeof value === "string" ? [] : [strings.length]);
    if (type.kind === "text" && type.width && variant === "hdf5") {
      const cells = typeof value === "string" ? [attributeBytes(attribute)] : strings.map(encodeUtf8);
      const width = cells.reduce((most, { length }) => Math.max(most, length), type.width);
      const bytes = new Uint8Array(cells.length * width);
      for (const [index, cell] of cells.entries()) bytes.set(cell, index * width);
      create(bytes, declared("string", width, axes, { cset: ASCII }));
      return;
    }
    library.create_vlen_str_attribute(
      file,
      path,
      name,
      strings,
      declared("string", 4, axes, { cset: UTF8, vlen: true }),
    );
  } else {
    const size = NUMERIC_SIZE[type.kind as NumericKind];
    const bytes = new Uint8Array(attributeBytes(attribute));
    swapWords(bytes, size);
    const count = bytes.length / size;
    const axes = shape ?? (count === 1 && variant === "hdf5" ? [] : [count]);
    create(bytes, declarationOf(type, axes));
  }
}
