// What one file holds. Reading and `planContents` both give this; writing and `describeContents` both take it.
import type { ArrayData, BlockReader, Storage } from "@sciconv/model/internal";
import type { StoredKind } from "./headers/encodings.ts";
import type { ChunkHeader, FieldHeader, MasterHeader, Variant, VlevelHeader } from "./headers/layouts.ts";

export interface MdvField {
  /** Unique in the file, unlike the header's. */
  readonly name: string;
  readonly kind: StoredKind;
  readonly header: FieldHeader;
  readonly vlevel: VlevelHeader | undefined;
  /** Over (1, nz, ny, nx). */
  readonly reader: BlockReader;
  /** If it was read from a file, and is compressed there. */
  readonly storage?: Storage;
  /** The header's `min_value` and `max_value` are still to be found. */
  readonly unmeasured?: boolean;
}

export interface MdvChunk {
  readonly header: ChunkHeader;
  /** Its bytes, for the small kinds that are attributes and coordinates; else an array, which is stored big-endian. */
  readonly data: Uint8Array | ArrayData;
}

export interface Contents {
  readonly variant: Variant;
  readonly master: MasterHeader;
  readonly fields: readonly MdvField[];
  readonly chunks: readonly MdvChunk[];
}

export type Warn = (path: string, message: string) => void;
