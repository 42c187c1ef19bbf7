import { DamagedInputError } from "@sciconv/model/internal";
import type { FileEntry } from "../protocol/file-entry.ts";
import { labelOf } from "../protocol/file-list.ts";
import { Client } from "./client.ts";
import type { ListOptions } from "./options.ts";
import { pagesOf } from "./pages.ts";
import { listSettings } from "./settings.ts";

/** The entries of the subscriber's queue, in order. If any is invalid, it throws after the last of the others. */
export async function* list(baseUrl: string | URL, options: ListOptions): AsyncGenerator<FileEntry, void> {
  const settings = listSettings(options);
  const client = await Client.open(baseUrl, settings);
  let invalid = 0;
  let first = "";
  try {
    for await (const page of pagesOf(client, settings)) {
      for (const item of page) {
        if (item.entry) yield item.entry;
        else {
          const problem = `${labelOf(item)}: ${item.problem}`;
          client.log("warning", `left out ${problem}`, { fileid: item.fileid });
          if (invalid++ === 0) first = problem;
        }
      }
    }
  } finally {
    client.close();
  }
  if (invalid > 0)
    throw new DamagedInputError(
      `the file list is invalid at ${first}${invalid > 1 ? `, and at ${invalid - 1} more` : ""}`,
      {
        file: client.base,
        hint: "Tell the provider.",
      },
    );
}
