import type { OpenOptions, OpenSource } from "../source.ts";
import { BlockCache } from "./block-cache.ts";
import { Client } from "./client.ts";
import { RemoteFile } from "./remote-file.ts";
import { settle } from "./settings.ts";

/** Enough for the headers of most files, in the request that also finds the size. */
const HEAD_BYTES = 64 << 10;

export async function openUrl(location: string | URL, { http, signal }: OpenOptions): Promise<OpenSource> {
  const settings = settle(location, http);
  const client = new Client(settings);
  const file = new RemoteFile(client, settings.name);
  const head = new Uint8Array(HEAD_BYTES);
  const size = await file.open(head, signal).catch(async (error: unknown) => {
    await file.close();
    throw error;
  });
  const cache = new BlockCache({ size, read: file.read.bind(file) }, head.subarray(0, size));
  return {
    name: settings.name,
    size,
    isRemote: true,
    read: cache.read.bind(cache),
    cancel: (reason) => client.stop(reason),
    close: () => file.close(),
  };
}
