import { tmpdir } from "node:os";

export const temporaryFolder: () => string = tmpdir;

/** This build works on real files. */
export function importH5wasm(): Promise<typeof import("h5wasm")> {
  return import("h5wasm/node");
}

/** Its files are there already. */
export async function moveToDisk(_opened: object): Promise<(() => Promise<void>) | undefined> {
  return undefined;
}
