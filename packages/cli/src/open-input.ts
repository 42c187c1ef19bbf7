import { type Dataset, type Limits, open } from "@sciconv/convert";
import { externalFilesIn } from "@sciconv/model/node";
import { type HttpFlags, httpOptions } from "./http-flags.ts";
import { inputNamed } from "./standard-streams.ts";

export interface InputFlags extends HttpFlags {
  readonly external?: string;
  readonly limit?: Limits;
}

/** Opens a path, a URL or standard input, as it is. */
export async function openInput(file: string, flags: InputFlags, signal: AbortSignal): Promise<Dataset> {
  return open(inputNamed(file), {
    http: await httpOptions(flags),
    signal,
    limits: flags.limit,
    openExternal: await externalFilesIn(flags.external),
  });
}
