// The primary array and IMAGE extensions (FITS 4.0, sections 3.3 and 7.1).

import {
  type Attribute,
  type BlockReader,
  type Dimension,
  type Namespace,
  type NumericKind,
  storedArrayReader,
  type VariableParts,
} from "@sciconv/model/internal";
import { PRIMARY } from "../hdu/names.ts";
import type { StoredHdu } from "../hdu/structure.ts";
import { flipSigns, IMAGE_KEYWORDS, isShifted, readPacking } from "../packing.ts";
import { KIND_OF_BITPIX } from "./bitpix.ts";

/** Axes in C order, the reverse of the header's: `y`, `x`, or for an extension `SCI_y`, `SCI_x`. */
function dimensionsOf(axes: readonly number[], prefix: string, names: Namespace): Dimension[] {
  const named = (size: number, axis: number): Dimension => ({
    name: names.claim(prefix + ("xyz"[axis] ?? `axis${axis + 1}`)),
    size,
    anonymous: true,
  });
  return axes.map(named).reverse();
}

/** The array of an HDU that has one. Its packing goes into `attributes` when the header is distributed. */
export function readImage(
  hdu: StoredHdu,
  name: string,
  attributes: Map<string, Attribute>,
  names: Namespace,
  unpack?: (kind: NumericKind) => BlockReader,
): VariableParts | undefined {
  const { header, axes, bitpix } = hdu;
  if (hdu.pcount !== 0 || (hdu.gcount !== 1 && axes.length > 0))
    throw header.damaged("an image must have PCOUNT = 0 and GCOUNT = 1");
  if (axes.length === 0) {
    header.claim("BITPIX", { spelled: bitpix !== 8 });
    return undefined;
  }
  const kind = KIND_OF_BITPIX.get(bitpix) ?? "uint8";
  const type = readPacking(header, IMAGE_KEYWORDS, { kind }, attributes);
  const stored =
    unpack?.(kind) ??
    storedArrayReader({
      source: hdu.source,
      place: header.place,
      offset: hdu.dataOffset,
      shape: axes.toReversed(),
      itemBytes: Math.abs(bitpix) / 8,
      order: "big",
    });
  return {
    name,
    type,
    attributes,
    dimensions: dimensionsOf(axes, name !== PRIMARY ? `${name}_` : "", names),
    reader: isShifted(type.kind) ? flipSigns(stored, type.kind) : stored,
  };
}
