import { encodeUtf8, viewOf } from "@sciconv/model/internal";
import { sizeOfType, tagOfType } from "../nc-type.ts";
import { VARIANTS } from "../variant.ts";
import { type Header, type HeaderAttribute, LIST_TAG, type Named, padded } from "./header.ts";

export function encodeHeader(header: Header & { readonly records: number }): Uint8Array {
  const { version, countBytes, offsetBytes } = VARIANTS[header.variant];
  let bytes = new Uint8Array(4096);
  let view = viewOf(bytes);
  let end = 0;

  const reserve = (length: number): number => {
    if (end + length > bytes.length) {
      const larger = new Uint8Array(2 * (end + length));
      larger.set(bytes);
      bytes = larger;
      view = viewOf(bytes);
    }
    end += length;
    return end - length;
  };
  const number = (value: number, width: 4 | 8 = countBytes): void => {
    const at = reserve(width);
    if (width === 4) view.setUint32(at, value);
    else view.setBigUint64(at, BigInt(value));
  };
  const data = (values: Uint8Array): void => {
    const at = reserve(padded(values.length));
    bytes.set(values, at);
  };
  const list = <T extends Named>(tag: number, items: readonly T[], rest: (item: T) => void): void => {
    number(items.length ? tag : 0, 4);
    number(items.length);
    for (const item of items) {
      const name = item.spelling ?? encodeUtf8(item.name);
      number(name.length);
      data(name);
      rest(item);
    }
  };
  const attributes = (items: readonly HeaderAttribute[]): void =>
    list(LIST_TAG.attribute, items, (attribute) => {
      number(tagOfType(attribute.type), 4);
      number(attribute.bytes.length / sizeOfType(attribute.type));
      data(attribute.bytes);
    });

  data(Uint8Array.of(...encodeUtf8("CDF"), version));
  number(header.records);
  list(LIST_TAG.dimension, header.dimensions, (dimension) => number(dimension.length));
  attributes(header.attributes);
  list(LIST_TAG.variable, header.variables, (variable) => {
    number(variable.dimensionIds.length);
    for (const id of variable.dimensionIds) number(id);
    attributes(variable.attributes);
    number(tagOfType(variable.type), 4);
    // All ones says that the size does not fit the field.
    number(countBytes === 4 ? Math.min(variable.vsize, 2 ** 32 - 1) : variable.vsize);
    number(variable.begin, offsetBytes);
  });
  return bytes.subarray(0, end);
}
