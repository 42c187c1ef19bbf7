export const INTEGER_KINDS = [
  "int8",
  "uint8",
  "int16",
  "uint16",
  "int32",
  "uint32",
  "int64",
  "uint64",
] as const;
export const NUMERIC_KINDS = [...INTEGER_KINDS, "float16", "float32", "float64"] as const;

/** The signed and unsigned integers, of 8 to 64 bits. */
export type IntegerKind = (typeof INTEGER_KINDS)[number];
/** The integers, and the floats of 16 to 64 bits. */
export type NumericKind = (typeof NUMERIC_KINDS)[number];

/** One member of a compound type. A `shape` makes it a fixed-size array. */
export interface Member {
  readonly name: string;
  readonly type: DataType;
  readonly shape?: readonly number[];
}

/** The type of one element of a variable or attribute. `Values` says how each kind is read. */
export type DataType =
  | { readonly kind: NumericKind }
  | { readonly kind: "complex"; readonly part: "float32" | "float64" }
  /** True, false or undefined. */
  | { readonly kind: "boolean" }
  | { readonly kind: "bit" }
  /** One byte of text; a string runs along the variable's last dimension. */
  | { readonly kind: "char" }
  /**
   * A string that ends at its first NUL. With a `width` it takes that many bytes, and `padding: "blank"`
   * says that trailing blanks are not part of it. Without one it has any length.
   */
  | { readonly kind: "text"; readonly width?: number; readonly padding?: "blank" }
  | { readonly kind: "ragged"; readonly element: DataType }
  | { readonly kind: "compound"; readonly members: readonly Member[] }
  | { readonly kind: "enum"; readonly base: IntegerKind; readonly labels: ReadonlyMap<string, bigint> }
  | { readonly kind: "opaque"; readonly size: number };

export const NUMERIC_SIZE: Readonly<Record<NumericKind, number>> = {
  int8: 1,
  uint8: 1,
  int16: 2,
  uint16: 2,
  int32: 4,
  uint32: 4,
  int64: 8,
  uint64: 8,
  float16: 2,
  float32: 4,
  float64: 8,
};

export function isNumeric(kind: string): kind is NumericKind {
  return Object.hasOwn(NUMERIC_SIZE, kind);
}

export function isInteger(kind: string): kind is IntegerKind {
  return isNumeric(kind) && !kind.startsWith("float");
}

/** The integer type of the same size and the other signedness. */
export function otherSign(kind: IntegerKind): IntegerKind {
  return (kind.startsWith("u") ? kind.slice(1) : `u${kind}`) as IntegerKind;
}

/** The type inside any ragged lists. */
export function leafType(type: DataType): DataType {
  return type.kind === "ragged" ? leafType(type.element) : type;
}

export function withLeafType(type: DataType, leaf: DataType): DataType {
  return type.kind === "ragged" ? { kind: "ragged", element: withLeafType(type.element, leaf) } : leaf;
}

/** The numbers that an element is made of, which are also the units of byte swapping. */
export function wordKind(type: DataType): NumericKind {
  switch (type.kind) {
    case "complex":
      return type.part;
    case "enum":
      return type.base;
    case "boolean":
      return "int8";
    default:
      return isNumeric(type.kind) ? type.kind : "uint8";
  }
}

/** Bytes per element, or undefined for types whose blocks are lists or members. */
export function itemSize(type: DataType): number | undefined {
  switch (type.kind) {
    case "ragged":
    case "compound":
      return undefined;
    case "text":
      return type.width;
    case "opaque":
      return type.size;
    case "complex":
      return 2 * NUMERIC_SIZE[type.part];
    default:
      return NUMERIC_SIZE[wordKind(type)];
  }
}

/** The type of the items in a list block. */
export function listItemType(type: DataType): DataType {
  return type.kind === "ragged" ? type.element : { kind: "char" };
}

export function product(sizes: readonly number[]): number {
  return sizes.includes(0) ? 0 : sizes.reduce((total, size) => total * size, 1);
}

/** A short name for people, such as `int16`, `text(20)` or `ragged<float32>`. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case "complex":
      return type.part === "float32" ? "complex64" : "complex128";
    case "text":
      return type.width === undefined ? "text" : `text(${type.width})`;
    case "ragged":
      return `ragged<${typeName(type.element)}>`;
    case "compound":
      return `compound{${type.members.map(memberName).join(", ")}}`;
    case "enum":
      return `enum<${type.base}>`;
    case "opaque":
      return `opaque(${type.size})`;
    default:
      return type.kind;
  }
}

function memberName({ name, type, shape }: Member): string {
  return `${name}: ${typeName(type)}${shape?.length ? `[${shape.join(", ")}]` : ""}`;
}
