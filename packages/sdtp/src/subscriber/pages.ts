// Section 3.9 of the ICD.
import type { Listed } from "../protocol/file-list.ts";
import type { Client } from "./client.ts";
import type { ListSettings } from "./settings.ts";

/**
 * The whole queue, a list at a time. A short list is not the end, since the provider has a limit of its own.
 * Entries of the list before are left out, which also ends the paging of a provider that ignores `startfileid`.
 */
export async function* pagesOf(
  client: Client,
  { tags, maxfile, startfileid }: ListSettings,
): AsyncGenerator<Listed[]> {
  let earlier = new Set<number | string>();
  for (let after = startfileid; ; ) {
    const listed = await client.list(tags, maxfile, after);
    const current = new Set<number | string>();
    const fresh = listed.filter(({ fileid, name }) => {
      const key = fileid ?? String(name);
      const isFresh =
        !earlier.has(key) && !current.has(key) && (fileid === undefined || fileid > (startfileid ?? 0));
      current.add(key);
      return isFresh;
    });
    if (fresh.length > 0) yield fresh;
    else if (listed.length > 1 && listed.some(({ fileid }) => fileid !== undefined))
      client.log("warning", "the provider ignores startfileid, so its queue may hold more than was listed");
    const last = listed.findLast(({ fileid }) => fileid !== undefined)?.fileid;
    if (fresh.length === 0 || last === undefined) return;
    [after, earlier] = [last, current];
  }
}
