import { type ByteSink, viewOf } from "@sciconv/model/internal";
import { CHECKSUM_BYTES } from "../cursor.ts";
import { lookup3 } from "../lookup3.ts";
import { FLAGS_AT, HAS_TIMES, readObjectHeader, TIMES_BYTES } from "../object/header.ts";
import type { Storage } from "../storage.ts";

/** The library stamps every object with the time, but the same input must give the same bytes. Zero means unknown. */
export async function clearTimes(storage: Storage, address: number, file: ByteSink): Promise<void> {
  const { data } = (await readObjectHeader(storage, address)).messages[0].block;
  if (!(data[FLAGS_AT] & HAS_TIMES)) return;
  data.fill(0, FLAGS_AT + 1, FLAGS_AT + 1 + TIMES_BYTES);
  const end = data.length - CHECKSUM_BYTES;
  viewOf(data).setUint32(end, lookup3(data.subarray(0, end)), true);
  await file.write(address, data);
}
