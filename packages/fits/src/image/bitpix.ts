import type { NumericKind } from "@sciconv/model/internal";
import { storedKind } from "../packing.ts";

export const KIND_OF_BITPIX: ReadonlyMap<number, NumericKind> = new Map([
  [8, "uint8"],
  [16, "int16"],
  [32, "int32"],
  [64, "int64"],
  [-32, "float32"],
  [-64, "float64"],
]);

export function bitpixOf(kind: string): number | undefined {
  return [...KIND_OF_BITPIX].find(([, stored]) => stored === storedKind(kind))?.[0];
}
