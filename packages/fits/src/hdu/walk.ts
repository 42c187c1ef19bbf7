// Finds the HDUs of a file by stepping from header to header.
import {
  type ByteSource,
  decodeLatin1,
  type Refusal,
  readUpTo,
  SciconvError,
  type WarningLog,
} from "@sciconv/model/internal";
import { BLOCK_BYTES, inBlocks, readHeader } from "../header/read.ts";
import { readStructure, type StoredHdu } from "./structure.ts";

/** Up to this many bytes after the last HDU are looked at, and dropped if they are all zero. */
const MAX_ZERO_BYTES = 1 << 20;

interface Walk {
  readonly hdus: readonly StoredHdu[];
  /** A header too damaged to step over. Whatever follows it is out of reach. */
  readonly broken?: Refusal;
  /** Where special records start (section 3.5). */
  readonly specialRecords?: number;
}

export async function walkHdus(
  source: ByteSource,
  warnings: WarningLog,
  signal?: AbortSignal,
): Promise<Walk> {
  const hdus: StoredHdu[] = [];
  for (let offset = 0; ; ) {
    const index = hdus.length;
    try {
      const { header, bytes } = await readHeader(source, offset, index, signal);
      hdus.push({
        ...readStructure(header, index === 0),
        source,
        index,
        header,
        offset,
        dataOffset: offset + bytes,
      });
    } catch (error) {
      if (index === 0 || !(error instanceof SciconvError) || error.code !== "damaged") throw error;
      warnings.add("/", `HDU ${index} and anything after it cannot be read: ${error.reason}`);
      return { hdus, broken: { path: `/HDU${index}`, error } };
    }
    const { dataOffset, dataBytes } = hdus[index];
    offset = dataOffset + inBlocks(dataBytes);
    if (offset >= source.size) {
      if (dataBytes > 0 && dataOffset + dataBytes > source.size) {
        warnings.add("/", `the file is cut short: it should have ${offset} bytes but has ${source.size}`);
      } else if (offset > source.size) {
        warnings.add("/", `the last block lacks ${offset - source.size} bytes of fill`);
      }
      return { hdus };
    }
    if (startsHeader(decodeLatin1(await readUpTo(source, offset, 160, signal)))) continue;
    const rest = source.size - offset;
    const content = rest > MAX_ZERO_BYTES || (await readUpTo(source, offset, rest, signal)).some(Boolean);
    const special = content && rest % BLOCK_BYTES === 0;
    const fate = special ? "kept as special records" : "left out";
    warnings.add(
      "/",
      `${rest} bytes after the last HDU are not an HDU, and are ${fate}`,
      content && !special,
    );
    return { hdus, specialRecords: special ? offset : undefined };
  }
}

/** A header that is cut short, or whose first card is damaged, must not pass for stray bytes. */
function startsHeader(head: string): boolean {
  return "XTENSION".startsWith(head.slice(0, 8)) || head.startsWith("BITPIX  =", 80);
}
