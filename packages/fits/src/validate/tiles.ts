// Whether compressed tiles decode, as the reader finds by reading them all.
import {
  claimedBytes,
  DamagedInputError,
  guardOf,
  type OpenSource,
  scanArrays,
  UnsupportedError,
  withRemedy,
} from "@sciconv/model/internal";
import { Contents } from "../contents.ts";
import { DamagedPartError } from "../hdu/damage.ts";
import { readInto } from "../open.ts";
import type { Hdu } from "./hdu.ts";
import { must } from "./rules.ts";

export async function checkTiles(
  source: OpenSource,
  hdus: readonly Hdu[],
  signal?: AbortSignal,
): Promise<void> {
  if (hdus.length === 0) return;
  const contents = new Contents();
  // A header that the reader cannot get past is an error among the findings already.
  const dataset = await readInto(contents, source, signal).catch((error: unknown) => {
    if (!(error instanceof DamagedInputError)) throw error;
  });
  const variables = new Map(contents.variables.map((variable) => [variable.name, variable]));
  const tables = new Map(contents.tables.map((table) => [table.name, table]));
  const readThrough = async (index: number, name: string): Promise<void> => {
    if (contents.faults.has(index)) throw contents.faults.get(index);
    const [image, table] = [variables.get(name), tables.get(name)];
    guardOf(source).unpack(claimedBytes(image ? [image] : (table?.columns ?? [])));
    if (image) await scanArrays([image], () => {}, { signal, ordered: true });
    for await (const _ of table?.scan({ signal }) ?? []);
  };
  for (const hdu of hdus) {
    if (!dataset?.hdus[hdu.index]) continue;
    const rule = must(hdu.compressed === "image" ? "10.1.3" : "10.3.2");
    try {
      await readThrough(hdu.index, dataset.hdus[hdu.index].name);
    } catch (error) {
      if (error instanceof DamagedInputError) {
        const message = error instanceof DamagedPartError ? `${error.part}: ${error.reason}` : error.reason;
        hdu.report(rule, message, { offset: error.offset });
      } else if (error instanceof UnsupportedError)
        hdu.report({ ...rule, severity: "warning" }, `the tiles were not checked: ${withRemedy(error)}`);
      else throw error;
    }
  }
}
