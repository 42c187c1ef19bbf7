// An HDU's length, fill and checksums, and what follows the last one (FITS 4.0, sections 3 and 4.4.2.7).
import { decodeLatin1, hexByte, quoted, readUpTo } from "@sciconv/model/internal";
import { storedSums, wrongChecksums } from "../checksum.ts";
import { BLOCK_BYTES, inBlocks } from "../header/read.ts";
import type { Examination, Hdu, Kind } from "./hdu.ts";
import { must, type Rule, should } from "./rules.ts";

const FILL_SECTION: Readonly<Record<Kind, string>> = {
  image: "3.3.2",
  "random-groups": "6.2",
  "ascii-table": "7.2.3",
  "binary-table": "7.3.3",
  unknown: "3.3.2",
};

/** Returns whether all the data is there, fill aside. */
export async function checkExtent(hdu: Hdu, dataBytes: number): Promise<boolean> {
  const { source, signal } = hdu.file;
  const end = hdu.dataOffset + dataBytes;
  const filled = inBlocks(end);
  const position = { offset: source.size };
  if (dataBytes > 0 && end > source.size) {
    const needed = Number.isSafeInteger(filled) ? `${filled} bytes` : "more bytes than any file has";
    hdu.report(must("3.1"), `the file is cut short: this HDU needs ${needed}`, position);
    return false;
  }
  if (filled > source.size)
    hdu.report(must("3.1"), `the last block lacks ${filled - source.size} bytes of fill`, position);
  const fill = await readUpTo(source, end, filled - end, signal);
  const [blank, name] = hdu.kind === "ascii-table" ? [32, "blanks"] : [0, "zeros"];
  const odd = fill.findIndex((byte) => byte !== blank);
  if (odd >= 0) {
    // The standard does not say how other extensions are filled.
    const rule = (hdu.kind === "unknown" ? should : must)(FILL_SECTION[hdu.kind]);
    hdu.report(rule, `the last block is filled with ${hexByte(fill[odd])}, not ${name}`, {
      offset: end + odd,
    });
  }
  return true;
}

/** A stale sum is a warning: the standard allows that the HDU was changed on purpose. */
export async function checkSums(hdu: Hdu, dataBytes: number): Promise<void> {
  const stated = (keyword: string): string | undefined => hdu.text(keyword) ?? hdu.find(keyword)?.token;
  if (!stated("DATASUM") && !stated("CHECKSUM")) return;
  const { source, signal } = hdu.file;
  const sums = await storedSums(source, hdu, dataBytes, signal);
  const wrong = wrongChecksums(stated, sums);
  const changed = stated("DATASUM") && !wrong.includes("DATASUM") ? "header" : "HDU";
  for (const keyword of wrong) {
    const message =
      keyword === "DATASUM"
        ? `the data sums to ${sums.data}, not ${quoted(stated(keyword)?.trim() ?? "")}: it was changed or damaged`
        : `the checksum does not hold: the ${changed} was changed or damaged`;
    hdu.report(should("4.4.2.7"), message, hdu.find(keyword));
  }
}

/** Returns whether an extension starts at `offset`. If not, reports the rest of the file. */
export async function checkWhatFollows(file: Examination, offset: number, last: number): Promise<boolean> {
  const { source, log, signal, tolerances } = file;
  const extra = source.size - offset;
  if (extra <= 0) return false;
  const head = decodeLatin1(await readUpTo(source, offset, 160, signal));
  const simple = head.slice(0, 8).includes("SIMPLE");
  // An extension whose first card is damaged must not pass for special records.
  if (head.startsWith("XTENSION") || (!simple && head.startsWith("BITPIX  =", 80))) return true;
  const report = (rule: Rule | undefined, message: string): void =>
    rule && log.add({ ...rule, place: { hdu: last }, offset, message });
  if (extra % BLOCK_BYTES)
    report(must("3.1"), `${extra} bytes follow the last HDU, and do not make whole blocks`);
  else if (simple)
    report(
      tolerances.simpleSpecialRecords,
      `${extra} bytes that look like another FITS file follow the last HDU`,
    );
  else
    report(should("3.5"), `${extra} bytes of special records, whose use is restricted, follow the last HDU`);
  return false;
}
