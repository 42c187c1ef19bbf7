// The mandatory keywords (FITS 4.0, section 4.4.1): what kind of HDU this is, and how long its data is.

import { type ByteSource, product } from "@sciconv/model/internal";
import type { Header } from "../header/header.ts";
import { sameValue } from "../header/render.ts";
import { KIND_OF_BITPIX } from "../image/bitpix.ts";
import type { HduKind } from "./view.ts";

interface Structure {
  readonly kind: HduKind;
  readonly bitpix: number;
  /** NAXIS1 first. */
  readonly axes: readonly number[];
  readonly pcount: number;
  readonly gcount: number;
  /** Without fill. */
  readonly dataBytes: number;
}

/** An HDU in its file. */
export interface StoredHdu extends Structure {
  readonly source: ByteSource;
  readonly index: number;
  readonly header: Header;
  readonly offset: number;
  readonly dataOffset: number;
}

const MAX_AXES = 999;

/** With the names that IMAGE and BINTABLE had as prototypes (appendix F.2). */
export const KIND_OF_EXTENSION: ReadonlyMap<string, HduKind> = new Map([
  ["IMAGE", "image"],
  ["IUEIMAGE", "image"],
  ["TABLE", "ascii-table"],
  ["BINTABLE", "binary-table"],
  ["A3DTABLE", "binary-table"],
]);

function kindOf(header: Header, primary: boolean, axes: readonly number[]): HduKind {
  if (primary) return axes[0] === 0 && header.isTrue("GROUPS") ? "random-groups" : "image";
  const kind = KIND_OF_EXTENSION.get(header.text("XTENSION")?.trim() ?? "") ?? "unknown";
  if (kind !== "binary-table") return kind;
  return header.isTrue("ZIMAGE") ? "compressed-image" : header.isTrue("ZTABLE") ? "compressed-table" : kind;
}

/** fpack leaves a table's THEAP in its compressed form, starts the heap there, and omits the gap from PCOUNT. */
export function hasOriginalHeapStart(header: Header): boolean {
  const number = (keyword: string): number => Number(header.find(keyword)?.attribute.value);
  const start = number("THEAP");
  const isOwn = header.find("ZTHEAP") || start === number("NAXIS1") * number("NAXIS2");
  return header.isTrue("ZTABLE") && !isOwn && start >= number("ZNAXIS1") * number("ZNAXIS2");
}

function uncountedGap(header: Header, kind: HduKind, axes: readonly number[]): number {
  if (kind !== "compressed-table" || !hasOriginalHeapStart(header)) return 0;
  return Math.max(0, header.integer("THEAP") - product(axes));
}

export function readStructure(header: Header, primary: boolean): Structure {
  const bitpix = header.integer("BITPIX", -64);
  if (!KIND_OF_BITPIX.has(bitpix)) throw header.damaged(`BITPIX cannot be ${bitpix}`, header.find("BITPIX"));
  const rank = header.integer("NAXIS");
  if (rank > MAX_AXES) throw header.damaged(`NAXIS cannot be ${rank}`, header.find("NAXIS"));
  const axes = Array.from({ length: rank }, (_, axis) => header.integer(`NAXIS${axis + 1}`));
  const kind = kindOf(header, primary, axes);
  const counted = !primary || kind === "random-groups";
  const pcount = counted ? header.integer("PCOUNT", 0, 0) + uncountedGap(header, kind, axes) : 0;
  const gcount = counted ? header.integer("GCOUNT", 0, 1) : 1;
  const elements = rank === 0 ? 0 : product(kind === "random-groups" ? axes.slice(1) : axes);
  const dataBytes = (Math.abs(bitpix) / 8) * gcount * (pcount + elements);
  if (!Number.isSafeInteger(dataBytes))
    throw header.damaged("the header describes more data than any file can hold");

  const lead = primary ? "SIMPLE" : "XTENSION";
  header.claim(lead, {
    spelled: primary ? !header.isTrue("SIMPLE") : !/^(IMAGE|BINTABLE)$/.test(header.text(lead) ?? ""),
  });
  if (primary && !header.isTrue("SIMPLE"))
    header.oddities.push("SIMPLE is not T: the file says that it breaks the standard");
  const required = [lead, "BITPIX", "NAXIS", ...axes.map((_, axis) => `NAXIS${axis + 1}`)];
  checkRequired(header, primary ? required : [...required, "PCOUNT", "GCOUNT"]);
  if (header.find(`NAXIS${rank + 1}`))
    header.oddities.push(`NAXIS${rank + 1} is ignored, since NAXIS is ${rank}`);
  for (const keyword of ["CHECKSUM", "DATASUM", "LONGSTRN", ...(primary ? ["EXTEND"] : [])]) {
    header.claim(keyword, { spelled: true });
  }
  return { kind, bitpix, axes, pcount, gcount, dataBytes };
}

function checkRequired(header: Header, required: readonly string[]): void {
  const absent = required.filter((keyword) => !header.find(keyword));
  if (absent.length) header.oddities.push(`${absent.join(" and ")} absent; the usual value is assumed`);
  else if (required.some((keyword, index) => header.cards[index].keyword !== keyword)) {
    header.oddities.push("the required keywords are out of order");
  }
  for (const card of header.cards) {
    const first = card.form === "value" && required.includes(card.keyword) ? header.find(card.keyword) : card;
    if (first && first !== card && !sameValue(first.attribute, card.attribute)) {
      throw header.damaged(`${card.keyword} is given twice, with different values`, card);
    }
  }
}
