// Specification section IV.A.2.i.
import type { Cursor } from "../cursor.ts";

const INDEXES = ["btree-1", "single", "implicit", "fixed-array", "extensible-array", "btree-2"] as const;
/** By index, the bytes of settings that the index's own header repeats. */
const SETTINGS_BYTES = [0, 0, 0, 1, 5, 6];
const [COMPACT, CONTIGUOUS, CHUNKED, VIRTUAL] = [0, 1, 2, 3];
const PLAIN_EDGES = 1;
const FILTERED_SINGLE = 2;

export interface ChunkedLayout {
  readonly class: "chunked";
  readonly index: (typeof INDEXES)[number];
  /** Undefined until a chunk has been written. */
  readonly address: number | undefined;
  readonly chunk: readonly number[];
  readonly itemBytes: number;
  /** Chunks that overhang the shape are stored without filters. */
  readonly plainEdges?: boolean;
  /** For a single chunk with filters. */
  readonly filtered?: { readonly length: number; readonly skipped: number };
}

export type Layout =
  | { readonly class: "compact"; readonly data: Cursor }
  | { readonly class: "contiguous"; readonly address: number | undefined; readonly length?: number }
  | ChunkedLayout
  | { readonly class: "virtual"; readonly mappings: Cursor };

function chunked(
  message: Cursor,
  sizes: number[],
  rest: Omit<ChunkedLayout, "class" | "chunk" | "itemBytes">,
): Layout {
  if (sizes.length < 2 || sizes.includes(0)) throw message.damaged("has chunks of no size");
  return { class: "chunked", chunk: sizes.slice(0, -1), itemBytes: sizes[sizes.length - 1], ...rest };
}

function parseEarly(message: Cursor): Layout {
  const [rank, kind] = message.uints(2, 1);
  message.skip(5);
  const address = kind === COMPACT ? undefined : message.optionalAddress();
  const sizes = message.uints(rank, 4);
  if (kind === COMPACT) return { class: "compact", data: message.part(message.uint(4)) };
  if (kind === CONTIGUOUS) return { class: "contiguous", address };
  if (kind === CHUNKED) return chunked(message, sizes, { index: "btree-1", address });
  throw message.damaged(`has the unknown class ${kind}`);
}

function parseIndexed(message: Cursor): Layout {
  const [flags, rank, sizeBytes] = message.uints(3, 1);
  const sizes = message.uints(rank, sizeBytes);
  const number = message.uint(1);
  const index = INDEXES[number];
  if (number === 0 || !index) throw message.damaged(`has the unknown chunk index ${number}`);
  const isFiltered = index === "single" && flags & FILTERED_SINGLE;
  const filtered = isFiltered ? { length: message.length(), skipped: message.uint(4) } : undefined;
  const address = message.skip(SETTINGS_BYTES[number]).optionalAddress();
  return chunked(message, sizes, { index, address, filtered, plainEdges: (flags & PLAIN_EDGES) !== 0 });
}

export function parseLayout(message: Cursor): Layout {
  const version = message.version(1, 5);
  if (version < 3) return parseEarly(message);
  const kind = message.uint(1);
  if (kind === COMPACT) return { class: "compact", data: message.part(message.uint(2)) };
  if (kind === CONTIGUOUS)
    return { class: "contiguous", address: message.optionalAddress(), length: message.length() };
  if (kind === VIRTUAL && version > 3) return { class: "virtual", mappings: message.part(message.left) };
  if (kind !== CHUNKED) throw message.damaged(`has the unknown class ${kind}`);
  if (version > 3) return parseIndexed(message);
  const rank = message.uint(1);
  const address = message.optionalAddress();
  return chunked(message, message.uints(rank, 4), { index: "btree-1", address });
}
