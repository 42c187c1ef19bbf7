import type { Region } from "../blocks/region.ts";
import { copyRange, copyRuns } from "../loops/copy.ts";

/** A C-order array in memory. */
export interface Box {
  readonly bytes: Uint8Array;
  /** Undefined for one element that stands for all. */
  readonly shape?: readonly number[];
}

/** Copies a region of one array into another, where its first element goes to `toStart`. */
export function copyBox(
  to: Required<Box>,
  toStart: readonly number[],
  from: Box,
  { start, count, step }: Region,
  size: number,
): void {
  const toJumps: number[] = [];
  const fromJumps: number[] = [];
  let toAt = 0;
  let fromAt = 0;
  for (let axis = count.length - 1, toStride = size, fromStride = from.shape ? size : 0; axis >= 0; axis--) {
    toAt += toStart[axis] * toStride;
    fromAt += start[axis] * fromStride;
    toJumps[axis] = toStride;
    fromJumps[axis] = fromStride * step[axis];
    toStride *= to.shape[axis];
    fromStride *= from.shape?.[axis] ?? 0;
  }
  let outer = count.length;
  let run = size;
  while (
    outer > 0 &&
    (count[outer - 1] === 1 || (toJumps[outer - 1] === run && fromJumps[outer - 1] === run))
  )
    run *= count[--outer];
  if (outer === 0) {
    copyRange(to.bytes, toAt, from.bytes, fromAt, run);
    return;
  }
  const copy = (axis: number, target: number, source: number): void => {
    if (axis === outer - 1) {
      copyRuns(
        to.bytes.subarray(target),
        toJumps[axis],
        from.bytes.subarray(source),
        fromJumps[axis],
        run,
        count[axis],
      );
      return;
    }
    for (let index = 0; index < count[axis]; index++)
      copy(axis + 1, target + index * toJumps[axis], source + index * fromJumps[axis]);
  };
  copy(0, toAt, fromAt);
}
