import { isNumeric, NUMERIC_SIZE, type NumericKind, type Scalar } from "@sciconv/model/internal";

/** Each type's tag. The RFC has only those below 10, and its `char` is a signed integer. */
export const TAGS = {
  int8: 1,
  int16: 2,
  int32: 3,
  float32: 4,
  float64: 8,
  string: 9,
  int64: 10,
  uint8: 16,
  uint16: 17,
  uint32: 18,
  uint64: 19,
  record: 255,
} as const;

/** The type of a field: a kind of number, `string`, or a nested `record`. */
export type DatamapType = keyof typeof TAGS;
export type NumberType = DatamapType & NumericKind;

export const TYPES = Object.keys(TAGS) as DatamapType[];

const BY_TAG = new Map<number, DatamapType>(TYPES.map((type) => [TAGS[type], type]));

export function typeOfTag(tag: number): DatamapType | undefined {
  return BY_TAG.get(tag);
}

export function isNumberType(type: string): type is NumberType {
  return isNumeric(type) && Object.hasOwn(TAGS, type);
}

/** Bytes per value; 0 for strings and nested records, which say their own length. */
export function sizeOfType(type: DatamapType): number {
  return isNumberType(type) ? NUMERIC_SIZE[type] : 0;
}

export type NumberReader = (view: DataView, at: number) => Scalar;

export const NUMBER_READERS: Readonly<Record<NumberType, NumberReader>> = {
  int8: (view, at) => view.getInt8(at),
  uint8: (view, at) => view.getUint8(at),
  int16: (view, at) => view.getInt16(at, true),
  uint16: (view, at) => view.getUint16(at, true),
  int32: (view, at) => view.getInt32(at, true),
  uint32: (view, at) => view.getUint32(at, true),
  int64: (view, at) => view.getBigInt64(at, true),
  uint64: (view, at) => view.getBigUint64(at, true),
  float32: (view, at) => view.getFloat32(at, true),
  float64: (view, at) => view.getFloat64(at, true),
};
