// The header as the grammar has it (OGC 10-092r3, and its CDF-5 extension).
import type { NcType } from "@sciconv/model/internal";
import type { NetcdfVariant } from "../variant.ts";

export const LIST_TAG = { dimension: 10, variable: 11, attribute: 12 } as const;

export interface Named {
  readonly name: string;
  /** The stored bytes, if they go on past a NUL: renaming in place leaves the old length behind. */
  spelling?: Uint8Array;
}

export interface HeaderDimension extends Named {
  /** 0 marks the record dimension. */
  readonly length: number;
}

export interface HeaderAttribute extends Named {
  readonly type: NcType;
  readonly bytes: Uint8Array;
}

export interface HeaderVariable extends Named {
  readonly dimensionIds: readonly number[];
  readonly attributes: readonly HeaderAttribute[];
  readonly type: NcType;
  /** Never used for reading: it overflows above 4 GiB, and writers disagree on its padding. */
  readonly vsize: number;
  readonly begin: number;
}

export interface Header {
  readonly variant: NetcdfVariant;
  readonly records: number | "streaming";
  readonly dimensions: readonly HeaderDimension[];
  readonly attributes: readonly HeaderAttribute[];
  readonly variables: readonly HeaderVariable[];
}

/** Everything with a name, under a key that is unique in the header. */
export function* namedItems({
  dimensions,
  attributes,
  variables,
}: Header): Generator<[key: string, item: Named]> {
  for (const item of dimensions) yield [`(${item.name})`, item];
  for (const item of attributes) yield [`/${item.name}`, item];
  for (const variable of variables) {
    yield [variable.name, variable];
    for (const item of variable.attributes) yield [`${variable.name}/${item.name}`, item];
  }
}

export function padded(bytes: number): number {
  return Math.ceil(bytes / 4) * 4;
}
