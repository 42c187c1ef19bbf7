import type { Site } from "../draft.ts";

/** Tells the origins of these variables, or of the table or root that has theirs, that values are left out. */
export function markPartial(sites: readonly Site[]): void {
  for (const { variable, scope } of sites) {
    const owner = variable.origin ? variable : scope;
    owner.origin = owner.origin?.partial?.() ?? owner.origin;
  }
}
