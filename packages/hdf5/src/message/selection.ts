// A selection of a dataspace, as region references and virtual datasets store it.
import type { Cursor } from "../cursor.ts";
import { MAX_RANK } from "./dataspace.ts";

const [NONE, POINTS, HYPERSLABS, ALL] = [0, 1, 2, 3];
const REGULAR = 1;

/** `count` blocks of `block` elements, `stride` apart. Either may be Infinity, in a virtual dataset. */
interface Pattern {
  readonly start: number;
  readonly stride: number;
  readonly count: number;
  readonly block: number;
}

export type Selection =
  | { readonly kind: "all" }
  | { readonly kind: "points"; readonly points: readonly (readonly number[])[] }
  /** Each box is its first corner and its last. */
  | { readonly kind: "boxes"; readonly boxes: readonly (readonly [readonly number[], readonly number[]])[] }
  | { readonly kind: "pattern"; readonly axes: readonly Pattern[] };

function rankOf(stored: Cursor): number {
  const rank = stored.uint(4);
  if (rank < 1 || rank > MAX_RANK) throw stored.damaged(`has a selection of ${rank} dimensions`);
  return rank;
}

function coordinateLists(stored: Cursor, length: number, size: number): number[][] {
  const count = stored.uint(size);
  const all = stored.part(count * length * size);
  return Array.from({ length: count }, () => all.uints(length, size));
}

function parseHyperslabs(stored: Cursor, version: number): Selection {
  const flags = version === 1 ? 0 : stored.uint(1);
  const size = version === 3 ? stored.uint(1) : 4 * version;
  const rank = rankOf(stored.skip([0, 8, 4, 0][version]));
  if (!(flags & REGULAR)) {
    const corners = coordinateLists(stored, 2 * rank, size);
    return { kind: "boxes", boxes: corners.map((both) => [both.slice(0, rank), both.slice(rank)]) };
  }
  const axes = Array.from({ length: rank }, (): Pattern => {
    const [start, stride, count, block] = [0, 1, 2, 3].map(() => stored.optional(size) ?? Infinity);
    return { start, stride, count, block };
  });
  return { kind: "pattern", axes };
}

export function parseSelection(stored: Cursor): Selection {
  const [kind, version] = stored.uints(2, 4);
  if (kind === HYPERSLABS && version >= 1 && version <= 3) return parseHyperslabs(stored, version);
  if (kind === POINTS && (version === 1 || version === 2)) {
    const size = version === 1 ? 4 : stored.uint(1);
    return {
      kind: "points",
      points: coordinateLists(stored, rankOf(stored.skip(version === 1 ? 8 : 0)), size),
    };
  }
  if (kind !== ALL && kind !== NONE) throw stored.damaged("has a selection of an unknown kind");
  stored.skip(8);
  return kind === ALL ? { kind: "all" } : { kind: "boxes", boxes: [] };
}

/** Such as `[0:4, 2:3]`, with one bracket for each point or box. A pattern's blocks follow an `x`. */
export function selectionText(selection: Selection): string {
  const bracket = (parts: readonly (string | number)[]): string => `[${parts.join(", ")}]`;
  switch (selection.kind) {
    case "all":
      return "[...]";
    case "points":
      return selection.points.map(bracket).join("") || "[]";
    case "boxes":
      return (
        selection.boxes
          .map(([low, high]) => bracket(low.map((from, axis) => `${from}:${high[axis] + 1}`)))
          .join("") || "[]"
      );
    case "pattern":
      return bracket(
        selection.axes.map(({ start, stride, count, block }) => {
          const span = `${start}:${start + (count - 1) * stride + block}`;
          return count === 1 || stride === block ? span : `${span}:${stride}${block > 1 ? `x${block}` : ""}`;
        }),
      );
  }
}
