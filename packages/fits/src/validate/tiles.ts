// Whether compressed tiles decode, as the reader finds by reading them all.
import { DamagedInputError, type OpenSource, scanArrays, UnsupportedError } from "@sciconv/model/internal";
import { type FitsFile, readFits } from "../open.ts";
import type { Hdu } from "./hdu.ts";
import { must } from "./rules.ts";

async function readThrough(dataset: FitsFile, index: number, signal?: AbortSignal): Promise<void> {
  const { name } = dataset.hdus[index];
  // An HDU that is refused may have no name yet, so it is known by the place in its error.
  const refusal = dataset.refused.find(({ error }) => error.place?.split(/[ ,]/)[1] === String(index));
  if (refusal) throw refusal.error;
  await scanArrays(
    dataset.variables.filter((variable) => variable.name === name),
    () => {},
    { signal, ordered: true },
  );
  for await (const _ of dataset.tables.find((table) => table.name === name)?.scan({ signal }) ?? []);
}

export async function checkTiles(
  source: OpenSource,
  hdus: readonly Hdu[],
  signal?: AbortSignal,
): Promise<void> {
  if (hdus.length === 0) return;
  // A header that the reader cannot get past is an error among the findings already.
  const dataset = await readFits(source, signal).catch((error: unknown) => {
    if (!(error instanceof DamagedInputError)) throw error;
  });
  for (const hdu of hdus) {
    if (!dataset?.hdus[hdu.index]) continue;
    const rule = must(hdu.compressed === "image" ? "10.1.3" : "10.3.2");
    try {
      await readThrough(dataset, hdu.index, signal);
    } catch (error) {
      if (error instanceof DamagedInputError) {
        // The reader's place goes on to name the tile or column, after the HDU.
        const within = error.place?.replace(` (${hdu.text("EXTNAME")})`, "").replace(/^HDU \d+(, )?/, "");
        hdu.report(rule, within ? `${within}: ${error.reason}` : error.reason, { offset: error.offset });
      } else if (error instanceof UnsupportedError)
        hdu.report({ ...rule, severity: "warning" }, `the tiles were not checked: ${error.reason}`);
      else throw error;
    }
  }
}
