export { checkFilled, type Expand, endsEarly, place, tooLong } from "./bounds.ts";
export { crc32 } from "./crc32.ts";
export { BlockCursor } from "./cursor.ts";
export { type Gzip, loadGzip } from "./gzip.ts";
export { shuffle, unshuffle, unshuffleIn } from "./shuffle.ts";
export { isCompressed, openWith, writeGzipped } from "./whole-file.ts";
export { loadZlib } from "./zlib.ts";
