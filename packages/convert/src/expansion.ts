// A small file must not fill the disk, whether it claims huge arrays or a pass would make them of it.
import { checkClaims, type Guard, type WriteOptions } from "@sciconv/model/internal";
import { type Scope, sitesOf } from "./draft.ts";

export function checkDraft(guard: Guard | undefined, root: Scope): void {
  checkClaims(
    guard,
    sitesOf(root).map(({ variable }) => variable),
  );
}

/** Lists can share their items, so that only the writer finds out how much there is. */
export function guardedProgress(
  guard: Guard | undefined,
  onProgress: WriteOptions["onProgress"],
): WriteOptions["onProgress"] {
  if (!guard) return onProgress;
  let lastTotal = 0;
  return (progress) => {
    const { done, total } = progress;
    // A total that changes is an estimate.
    guard.checkExpansion(total === lastTotal ? total : done, "the output takes at least", {});
    lastTotal = total;
    onProgress?.(progress);
  };
}
