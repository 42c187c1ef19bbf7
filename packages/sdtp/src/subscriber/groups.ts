// Sections 3.7 and 4.3 of the ICD. The members of a group wait in the provider's queue until all are listed.
import type { FileEntry } from "../protocol/file-entry.ts";
import type { Membership } from "../protocol/file-list.ts";

/** What arrives together: one file, or a whole group. */
export interface Parcel {
  readonly entries: readonly FileEntry[];
  readonly groupid?: string;
}

interface Gathering {
  readonly entries: FileEntry[];
  readonly numbers: Set<number>;
  n: number;
}

const MAX_NAMED = 10;

export class GroupCollector {
  readonly #open = new Map<string, Gathering>();

  /** Returns the group, if this entry completes it. */
  add(entry: FileEntry, { groupid, n, i }: Membership): Parcel | undefined {
    const group = this.#open.get(groupid) ?? { entries: [], numbers: new Set(), n };
    this.#open.set(groupid, group);
    group.entries.push(entry);
    group.numbers.add(i);
    group.n = Math.max(group.n, n);
    if (group.numbers.size < group.n) return undefined;
    this.#open.delete(groupid);
    return { groupid, entries: group.entries };
  }

  *incomplete(): Generator<Required<Parcel> & { readonly reason: string }> {
    for (const [groupid, { entries, numbers, n }] of this.#open) {
      const missing: (number | string)[] = [];
      for (let i = 1; i <= n && missing.length < MAX_NAMED; i++) if (!numbers.has(i)) missing.push(i);
      if (n - numbers.size > MAX_NAMED) missing.push("...");
      yield { groupid, entries, reason: `its group ${groupid} lacks number ${missing.join(", ")} of ${n}` };
    }
  }
}
