import type { NumericArray } from "@sciconv/model/internal";
import type { DatamapType } from "../wire/types.ts";

/** A record's field that holds one value. */
export interface DatamapScalar {
  readonly type: DatamapType;
  /** A bigint for the 64-bit integers. A nested record may be null. */
  readonly value: number | bigint | string | DatamapRecord | null;
  /**
   * The stored bytes, where the value would not give them back: text that is not UTF-8, or an unusual NaN.
   * They are written only while they still spell the value.
   */
  readonly bytes?: Uint8Array;
}

/** A record's field that holds an array. */
export interface DatamapArray {
  readonly type: DatamapType;
  /** In C order: the last axis varies fastest. */
  readonly shape: readonly number[];
  /** Flat. Numbers are read as a typed array. */
  readonly values: NumericArray | readonly DatamapScalar["value"][];
  /** As for a scalar. */
  readonly bytes?: Uint8Array;
}

/** Fields in their stored order. A scalar and an array may have the same name. */
export interface DatamapRecord {
  readonly scalars: ReadonlyMap<string, DatamapScalar>;
  readonly arrays: ReadonlyMap<string, DatamapArray>;
}
