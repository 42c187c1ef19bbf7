import { openSource } from "@sciconv/model/internal";
import { tooLong } from "../bounds.ts";
import { bunzip2 } from "./bunzip2.ts";

/** bzip2 for pieces that fit in memory. Fails if the bytes are damaged or hold more than `maxLength`. */
export async function bunzip2Bytes(bytes: Uint8Array, maxLength: number): Promise<Uint8Array> {
  const result = new Uint8Array(maxLength);
  let length = 0;
  for await (const chunk of bunzip2(await openSource(bytes), undefined, maxLength)) {
    if (length + chunk.length > maxLength) throw tooLong(maxLength);
    result.set(chunk, length);
    length += chunk.length;
  }
  return result.subarray(0, length);
}
