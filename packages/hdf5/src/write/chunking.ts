import { product } from "@sciconv/model/internal";

/** The library's chunk cache has long been this large by default, so every reader copes. */
const USUAL_BYTES = 1 << 20;
/** Room to grow into, so that appending does not make millions of tiny chunks. */
const LEAST_BYTES = 4 << 10;
/** For the chunks that are being filled at one time. */
const BUFFER_BYTES = 32 << 20;

/**
 * Chunks that each hold consecutive elements: whole along the last axes, cut along one, single along the rest.
 * `breadth` is how many arrays are written together.
 */
export function chunkShape(
  shape: readonly number[],
  unlimited: readonly boolean[],
  itemBytes: number,
  breadth: number,
): number[] {
  const most = Math.min(USUAL_BYTES, Math.max(4 * LEAST_BYTES, BUFFER_BYTES / breadth));
  const chunk = shape.map(() => 1);
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    const fit = Math.max(1, Math.floor(most / (itemBytes * product(chunk))));
    if (shape[axis] > fit) {
      // Equal parts, so that the last is not mostly padding.
      chunk[axis] = Math.ceil(shape[axis] / Math.ceil(shape[axis] / fit));
      return chunk;
    }
    chunk[axis] = Math.max(1, shape[axis]);
  }
  const growing = unlimited.indexOf(true);
  if (growing >= 0) chunk[growing] *= Math.ceil(LEAST_BYTES / (itemBytes * product(chunk)));
  return chunk;
}
