import { type NcType, NUMERIC_SIZE } from "@sciconv/model/internal";
import type { NetcdfVariant } from "./variant.ts";

/** In the order of their tags, which start at 1. The last five exist in CDF-5 only. */
const BY_TAG: readonly NcType[] = [
  "int8",
  "char",
  "int16",
  "int32",
  "float32",
  "float64",
  "uint8",
  "uint16",
  "uint32",
  "int64",
  "uint64",
];
const CLASSIC_TYPES = 6;

export function isNcType(kind: string, variant: NetcdfVariant): kind is NcType {
  const index = (BY_TAG as readonly string[]).indexOf(kind);
  return index >= 0 && (index < CLASSIC_TYPES || variant === "cdf5");
}

export function typeOfTag(tag: number, variant: NetcdfVariant): NcType | undefined {
  const type = BY_TAG[tag - 1];
  return isNcType(type, variant) ? type : undefined;
}

export function tagOfType(type: NcType): number {
  return BY_TAG.indexOf(type) + 1;
}

export function sizeOfType(type: NcType): number {
  return type === "char" ? 1 : NUMERIC_SIZE[type];
}
