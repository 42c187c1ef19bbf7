// The mandatory keywords of each kind of HDU (FITS 4.0, sections 4.4.1, 6.1.1, 7.1.1, 7.2.1 and 7.3.1).
import { product, quoted } from "@sciconv/model/internal";
import { KIND_OF_BITPIX } from "../../image/bitpix.ts";
import type { Hdu, Kind } from "../hdu.ts";
import { must, type Rule, should } from "../rules.ts";
import { type Entry, isContinued } from "./entry.ts";

/** The limit on axes and on columns. */
export const MAX_INDEX = 999;

const SECTION: Readonly<Record<Kind, string>> = {
  image: "7.1.1",
  "random-groups": "6.1.1",
  "ascii-table": "7.2.1",
  "binary-table": "7.3.1",
  unknown: "4.4.1.2",
};

const TABLE_VALUES = { BITPIX: 8, NAXIS: 2, GCOUNT: 1 };

const FIXED_VALUES: Readonly<Partial<Record<Kind, Readonly<Record<string, number>>>>> = {
  image: { PCOUNT: 0, GCOUNT: 1 },
  "ascii-table": { ...TABLE_VALUES, PCOUNT: 0 },
  "binary-table": TABLE_VALUES,
};

const STANDARD_EXTENSIONS = ["IMAGE", "TABLE", "BINTABLE"];
/** Appendix F. */
const OTHER_EXTENSIONS = ["IUEIMAGE", "A3DTABLE", "FOREIGN", "DUMP"];

export function mandatoryRule({ index, kind }: Hdu): Rule {
  return must(index === 0 && kind === "image" ? "4.4.1.1" : SECTION[kind]);
}

export function numbered(stem: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${stem}${index + 1}`);
}

function isFixedFormat({ type, image, token }: Entry): boolean {
  return type === "string" ? image[10] === "'" : image.slice(10, 30) === token.padStart(20);
}

/** A mandatory keyword, if it is there with the right type. */
export function mandatory(
  hdu: Hdu,
  keyword: string,
  type: "string" | "logical" | "integer",
): Entry | undefined {
  const rule = mandatoryRule(hdu);
  const entry = hdu.require(keyword, rule);
  if (!entry || !hdu.expectType(entry, type, rule)) return undefined;
  if (!isFixedFormat(entry)) {
    const how = type === "string" ? "start in byte 11" : "end in byte 30";
    hdu.report(must("4.4.1"), `the value of a mandatory keyword must ${how}`, entry);
  }
  if (isContinued(entry)) hdu.report(must("4.2.1.2"), "a mandatory keyword cannot be continued", entry);
  return entry;
}

/** A count that the layout depends on. One written as `2.` is an error, but still says where the data ends. */
export function countOf(hdu: Hdu, keyword: string, most = Number.POSITIVE_INFINITY): number | undefined {
  const entry = mandatory(hdu, keyword, "integer");
  const value = hdu.number(keyword);
  if (value !== undefined && Number.isInteger(value) && value >= 0 && value <= most) return value;
  const range = Number.isFinite(most) ? `lie between 0 and ${most}` : "not be negative";
  if (entry) hdu.report(mandatoryRule(hdu), `the value is ${entry.token}, but must ${range}`, entry);
  return undefined;
}

function checkSimple(hdu: Hdu): void {
  const entry = mandatory(hdu, "SIMPLE", "logical");
  if (entry?.token === "F")
    hdu.report(hdu.file.tolerances.notSimple, "the file declares that it does not conform", entry);
}

function checkExtensionType(hdu: Hdu): void {
  const entry = mandatory(hdu, "XTENSION", "string");
  if (entry?.text === undefined) return;
  const name = entry.text;
  if (entry.image.indexOf("'", entry.image.indexOf("'") + 1) - entry.image.indexOf("'") <= 8)
    hdu.report(must("4.2.1.1"), "the name must be padded with blanks to 8 characters", entry);
  if (OTHER_EXTENSIONS.includes(name))
    hdu.report(
      { ...should("3.4.2"), severity: "advice" },
      `${quoted(name)} is not a standard extension`,
      entry,
    );
  else if (!STANDARD_EXTENSIONS.includes(name))
    hdu.report(must("3.4.1.1"), `${quoted(name)} is not a registered type of extension`, entry);
}

function checkOrder(hdu: Hdu, keywords: readonly string[]): void {
  const present = keywords.flatMap((keyword) => hdu.find(keyword) ?? []);
  // One stray record displaces all that follow, so only the first is named.
  const at = present.findIndex((entry, index) => entry !== hdu.entries[index]);
  if (at >= 0) hdu.report(mandatoryRule(hdu), `the keyword must be card ${at + 1}`, present[at]);
}

/** Returns the bytes of data without fill, or undefined if the header does not say. */
export function checkMandatory(hdu: Hdu): number | undefined {
  const { kind } = hdu;
  const primary = hdu.index === 0;
  const rule = mandatoryRule(hdu);
  if (primary) checkSimple(hdu);
  else checkExtensionType(hdu);

  const bitpixEntry = mandatory(hdu, "BITPIX", "integer");
  const bitpix = hdu.number("BITPIX") ?? 0;
  if (bitpixEntry && !KIND_OF_BITPIX.has(bitpix))
    hdu.report(must("4.4.1.1"), `the value is ${bitpix}, but must be 8, 16, 32, 64, -32 or -64`, bitpixEntry);
  const rank = countOf(hdu, "NAXIS", MAX_INDEX);
  const axisKeywords = numbered("NAXIS", rank ?? 0);
  const axes = axisKeywords.map((keyword) => countOf(hdu, keyword));
  for (const [entry, axis] of hdu.matching(/^NAXIS(\d+)$/)) {
    if (rank !== undefined && !axisKeywords.includes(entry.keyword))
      hdu.report(must("4.4.1.1"), `there is no axis ${axis}, since NAXIS is ${rank}`, entry);
  }

  if (kind === "random-groups") mandatory(hdu, "GROUPS", "logical");
  const counted = !primary || kind === "random-groups";
  const count = (keyword: string, usual: number): number | undefined => {
    const value = counted ? countOf(hdu, keyword) : usual;
    return hdu.find(keyword) ? value : usual;
  };
  const [pcount, gcount] = [count("PCOUNT", 0), count("GCOUNT", 1)];
  for (const [keyword, value] of Object.entries((!primary && FIXED_VALUES[kind]) || {})) {
    const entry = hdu.find(keyword);
    if (entry?.number !== undefined && entry.number !== value)
      hdu.report(rule, `the value is ${entry.token}, but must be ${value} in this type of extension`, entry);
  }
  checkOrder(hdu, [
    primary ? "SIMPLE" : "XTENSION",
    ...["BITPIX", "NAXIS", ...axisKeywords],
    ...(primary ? [] : ["PCOUNT", "GCOUNT"]),
    ...(kind === "ascii-table" || kind === "binary-table" ? ["TFIELDS"] : []),
  ]);

  if (!KIND_OF_BITPIX.has(bitpix) || rank === undefined || pcount === undefined || gcount === undefined)
    return undefined;
  if (!axes.every((size) => size !== undefined)) return undefined;
  const shape = kind === "random-groups" ? axes.slice(1) : axes;
  const elements = rank === 0 || shape.includes(0) ? 0 : product(shape);
  return gcount && (Math.abs(bitpix) / 8) * gcount * (pcount + elements);
}

/** Mandatory keywords must not be repeated, and others should not (section 4.1.2.3). */
export function checkRepeats(hdu: Hdu): void {
  for (const entry of hdu.entries) {
    const first = hdu.find(entry.keyword);
    if (!first || first === entry || entry.type === "none") continue;
    const isMandatory = /^(SIMPLE|XTENSION|BITPIX|NAXIS\d*|[PG]COUNT|GROUPS|TFIELDS|T(FORM|BCOL)\d+)$/.test(
      entry.keyword,
    );
    const same = first.text === entry.text && (first.number ?? first.token) === (entry.number ?? entry.token);
    const message = `the keyword repeats card ${first.card}${same ? "" : " with another value"}`;
    hdu.report((isMandatory ? must : should)("4.1.2.3"), message, entry);
  }
}
