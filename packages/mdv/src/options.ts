import { UsageError } from "@sciconv/model/internal";

export type MdvCompression = "none" | "zlib" | "gzip";

export const COMPRESSIONS: readonly MdvCompression[] = ["none", "zlib", "gzip"];

export function checkCompression(compress: string | undefined): MdvCompression | undefined {
  const method = COMPRESSIONS.find((name) => name === compress);
  if (method === compress) return method;
  throw new UsageError(`MDV cannot be compressed with "${compress}"`, {
    hint: `Choose from: ${COMPRESSIONS.join(", ")}`,
  });
}
