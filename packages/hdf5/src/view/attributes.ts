// HDF5 attributes, which can have any type and shape, as the model's.

import {
  type Attribute,
  asList,
  attributeFromBytes,
  Batch,
  type DataType,
  decodeCell,
  decodeUtf8,
  isNumeric,
  listBytes,
  NATIVE_ORDER,
  type NumericArray,
  packed,
  product,
  valuesOf,
  valuesToJson,
  withoutTrailingNuls,
} from "@sciconv/model/internal";
import { decoderFor } from "../elements/datatypes.ts";
import type { Decoder, Surroundings } from "../elements/decoder.ts";
import { isRounded } from "../elements/numbers.ts";
import { checkEncoding } from "../elements/strings.ts";
import { somePart } from "../message/datatype.ts";
import type { Hdf5Variant } from "../netcdf4.ts";
import type { StoredAttribute } from "../object/attributes.ts";

const TEXT: DataType = { kind: "text" };

/** One string of a fixed size. To netCDF that is an array of characters, which may have NULs among them. */
function fixedText({ name, type, bytes }: StoredAttribute, variant: Hdf5Variant): Uint8Array {
  // A NUL can be the fill character.
  if (name === "_FillValue" && bytes.length === 1) return bytes;
  let end = withoutTrailingNuls(bytes).length;
  const padding = type.class === "string" ? type.padding : "nul";
  if (padding === "terminated" && variant === "hdf5" && bytes.includes(0)) end = bytes.indexOf(0);
  while (padding === "blank" && bytes[end - 1] === 32) end--;
  return bytes.subarray(0, end);
}

async function typedValue(
  stored: StoredAttribute,
  decoder: Decoder,
  surroundings: Surroundings,
): Promise<Attribute> {
  const { variant } = surroundings;
  const { type: datatype, space, bytes } = stored;

  const { type } = decoder;
  const isText = type.kind === "text" || type.kind === "char";
  // netCDF stores an attribute of no values with no dataspace.
  if (space.isNull && (variant === "hdf5" || !(isNumeric(type.kind) || datatype.class === "string")))
    return { type: isText ? TEXT : type, value: null };
  const count = bytes.length / datatype.size;
  if (datatype.class === "string" && (count === 1 || space.isNull)) {
    const text = fixedText(stored, variant);
    checkEncoding(text, surroundings);
    return attributeFromBytes("text", text);
  }
  const batch = new Batch();
  const elements = count * product(decoder.shape);
  const block = await decoder.decode({ bytes, count, stride: datatype.size }, batch);
  // Many strings can point at the same bytes. What is not plain numbers becomes a JavaScript value each.
  surroundings.file.storage.take({
    bytes: bytes.length * (isNumeric(type.kind) ? 1 : 4) + listBytes(type, block),
  });
  if (isNumeric(type.kind)) return attributeFromBytes(type.kind, packed(block, batch, "big", type.kind));
  if (elements === 1 && type.kind === "text" && block.form === "list") {
    const text = packed(await asList(block).items(0, block.offsets[1], batch), batch, NATIVE_ORDER);
    return decodeUtf8(text) === undefined
      ? attributeFromBytes("text", text)
      : { type: TEXT, value: decodeCell(text) };
  }
  const values = await valuesOf(
    type.kind === "char" ? { kind: "text", width: 1 } : type,
    block,
    elements,
    batch,
  );
  if (isText) return { type: TEXT, value: elements === 1 ? (values as string[])[0] : (values as string[]) };
  if (type.kind === "boolean" && elements === 1)
    return { type, value: [false, true][Number((values as NumericArray)[0])] ?? null };
  if (type.kind === "enum" || type.kind === "boolean" || type.kind === "complex") {
    const numbers = values as NumericArray;
    return { type, value: numbers.length === 1 ? numbers[0] : numbers };
  }
  const shape = [...space.shape, ...decoder.shape];
  return {
    type,
    value: valuesToJson(type, values, variant === "netcdf4" && elements === 1 ? [] : shape),
    values,
  };
}

export async function attributeOf(stored: StoredAttribute, owner: Surroundings): Promise<Attribute> {
  const warn = (message: string, omits?: boolean): void =>
    owner.warn(`attribute ${stored.name}: ${message}`, omits);
  const surroundings = { ...owner, warn };
  if (somePart(stored.type, (part) => part.class === "float" && isRounded(part)))
    warn("its numbers are rounded to float64", true);
  const decoder = decoderFor(stored.type, surroundings);
  let attribute = await typedValue(stored, decoder, surroundings);
  // Conventions such as MATLAB's, ODIM's and HDF5's own for images ask for strings of a fixed size.
  if (owner.variant === "hdf5" && stored.type.class === "string" && attribute.value !== null)
    attribute = { ...attribute, type: { kind: "text", width: stored.type.size } };
  const shape = [...stored.space.shape, ...decoder.shape];
  // In netCDF all numbers are lists, so only for a string does it mean something to be a list of one.
  const listOfOne = shape[0] === 1 && (owner.variant === "hdf5" || attribute.type.kind === "text");
  return shape.length > 1 || listOfOne ? { ...attribute, shape } : attribute;
}
