// The public interface. What is listed here is kept for good; the mapping in `convert` uses internal.ts.
export { type DatamapFile, openDatamap } from "./open.ts";
export type { ByteStream } from "./records/byte-queue.ts";
export { encodeRecord } from "./records/encode.ts";
export type { DatamapArray, DatamapRecord, DatamapScalar } from "./records/record.ts";
export { type RecordOptions, readFeed, readRecords } from "./records/stream.ts";
export type { DatamapType } from "./wire/types.ts";
export { writeDatamap } from "./write/write.ts";
