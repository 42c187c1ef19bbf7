// The keywords and columns of tile-compressed images and tables (FITS 4.0, section 10).
import { product, quoted } from "@sciconv/model/internal";
import { bytesInRow } from "../bintable/format.ts";
import { KIND_OF_BITPIX } from "../image/bitpix.ts";
import type { Hdu } from "./hdu.ts";
import type { Entry, ValueType } from "./header/entry.ts";
import { MAX_INDEX, numbered } from "./header/mandatory.ts";
import { keywordPattern } from "./header/reserved.ts";
import { must, type Rule, should } from "./rules.ts";
import { binaryFormat, type Column, type Table } from "./table/columns.ts";

const TABLE_ALGORITHMS = ["RICE_1", "GZIP_1", "GZIP_2", "NOCOMPRESS"];
const IMAGE_ALGORITHMS = [...TABLE_ALGORITHMS, "PLIO_1", "HCOMPRESS_1"];
const QUANTIZATIONS = ["NO_DITHER", "SUBTRACTIVE_DITHER_1", "SUBTRACTIVE_DITHER_2"];
/** Not in the standard, but what fpack writes and readers expect: for Rice with the second dither and for reals that it does not quantise. */
const CUSTOMARY: Readonly<Record<string, string>> = { ZCMPTYPE: "RICE_ONE", ZQUANTIZ: "NONE" };
const RICE_PARAMETERS: ReadonlyMap<unknown, readonly number[]> = new Map([
  ["BLOCKSIZE", [16, 32]],
  ["BYTEPIX", [1, 2, 4, 8]],
]);

type Types = readonly (readonly [RegExp, ValueType])[];

/** ZEXTEND is left out: the standard calls it a string, but has it hold the logical value of EXTEND. */
const IMAGE_TYPES: Types = [
  [keywordPattern("ZSIMPLE ZBLOCKED"), "logical"],
  [keywordPattern("ZNAME# ZMASKCMP ZQUANTIZ ZTENSION ZHECKSUM ZDATASUM"), "string"],
  [keywordPattern("ZDITHER0 ZPCOUNT ZGCOUNT ZBLANK"), "integer"],
];
const TABLE_TYPES: Types = [
  [keywordPattern("ZHECKSUM ZDATASUM"), "string"],
  [keywordPattern("ZTHEAP"), "integer"],
];

function checkTypes(hdu: Hdu, types: Types, rule: Rule): void {
  for (const [pattern, type] of types)
    for (const [entry] of hdu.matching(pattern)) hdu.expectType(entry, type, rule);
}

function integerOf(
  hdu: Hdu,
  keyword: string,
  rule: Rule,
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): number | undefined {
  const entry = hdu.require(keyword, rule);
  if (!entry || !hdu.expectType(entry, "integer", rule)) return undefined;
  const { number = 0 } = entry;
  if (number >= least && number <= most) return number;
  hdu.report(
    rule,
    `the value is ${entry.token}, but must be ${number < least ? `at least ${least}` : `at most ${most}`}`,
    entry,
  );
  return undefined;
}

function checkChoice(hdu: Hdu, entry: Entry | undefined, choices: readonly string[], section: string): void {
  if (entry?.text === undefined || choices.includes(entry.text)) return;
  if (CUSTOMARY[entry.keyword] !== entry.text)
    hdu.report(must(section), `${quoted(entry.text)} is not one of ${choices.join(" ")}`, entry);
}

function requireText(hdu: Hdu, keyword: string, rule: Rule): Entry | undefined {
  const entry = hdu.require(keyword, rule);
  return entry && hdu.expectType(entry, "string", rule) ? entry : undefined;
}

function checkTileCount(hdu: Hdu, { rows }: Table, tiles: number, rule: Rule): void {
  if (tiles !== rows)
    hdu.report(rule, `the table has ${rows} rows, but there are ${tiles} tiles`, hdu.find("NAXIS2"));
}

function checkTiling(hdu: Hdu, table: Table): void {
  const rank = integerOf(hdu, "ZNAXIS", must("10.1.1"), 0, MAX_INDEX);
  if (rank === undefined) return;
  if (rank < 2 && hdu.text("ZCMPTYPE") === "HCOMPRESS_1")
    hdu.report(must("10.4.4"), "the algorithm needs tiles of two dimensions", hdu.find("ZCMPTYPE"));
  const along = numbered("ZNAXIS", rank).map((keyword, axis) => {
    const size = integerOf(hdu, keyword, must("10.1.1"), 1);
    const tileKeyword = `ZTILE${axis + 1}`;
    const tile = hdu.find(tileKeyword) ? integerOf(hdu, tileKeyword, must("10.1.2"), 1) : axis ? 1 : size;
    return size && tile && Math.ceil(size / tile);
  });
  if (along.every((count) => count !== undefined))
    checkTileCount(hdu, table, rank && product(along), must("10.1.2"));
  for (const [entry, axis] of hdu.matching(/^Z(?:NAXIS|TILE)(\d+)$/)) {
    if (Number(axis) > rank)
      hdu.report(should("10.1.2"), `there is no axis ${axis}, since ZNAXIS is ${rank}`, entry);
  }
}

function checkParameters(hdu: Hdu): void {
  for (const [name, index] of hdu.matching(/^ZNAME(\d+)$/)) {
    const value = hdu.require(`ZVAL${index}`, must("10.1.2"));
    const allowed = hdu.text("ZCMPTYPE")?.startsWith("RICE") && RICE_PARAMETERS.get(name.text);
    if (value && allowed && !allowed.includes(value.number ?? 0))
      hdu.report(should("10.4.1"), `${name.text} should be one of ${allowed.join(" ")}`, value);
    if (hdu.text("ZCMPTYPE") === "HCOMPRESS_1" && name.text === "SCALE" && (value?.number ?? 0) < 0)
      hdu.report(should("10.4.4"), "SCALE should not be negative", value);
  }
}

/** Returns whether the image is quantised. */
function checkImageColumns(hdu: Hdu, { columns, sound }: Table): boolean {
  const rule = must("10.1.3");
  const check = (name: string, codes: string, variable: boolean): Column | undefined => {
    const column = columns.find(({ number }) => hdu.text(`TTYPE${number}`)?.toUpperCase() === name);
    if (column && (!codes.includes(column.format.code) || variable !== Boolean(column.format.descriptor))) {
      const kind = `${variable ? "variable-length arrays" : "single values"} of type ${[...codes].join(" or ")}`;
      hdu.report(rule, `the column ${name} must hold ${kind}`, hdu.find(`TFORM${column.number}`));
    }
    return column;
  };
  if (!check("COMPRESSED_DATA", "BIJ", true) && sound) hdu.report(rule, "there is no column COMPRESSED_DATA");
  check("GZIP_COMPRESSED_DATA", "B", true);
  check("ZBLANK", "BIJK", false);
  if (check("NULL_PIXEL_MASK", "BIJ", true)) hdu.require("ZMASKCMP", must("10.2.2"));
  // Early writers gave one scale for all tiles, as keywords.
  const [scale, zero] = ["ZSCALE", "ZZERO"].map((name) => check(name, "ED", false) ?? hdu.find(name));
  if (Boolean(scale) !== Boolean(zero)) hdu.report(rule, "ZSCALE and ZZERO must appear together");
  return Boolean(scale);
}

function checkImage(hdu: Hdu, table: Table): void {
  const algorithm = requireText(hdu, "ZCMPTYPE", must("10.1.1"));
  checkChoice(hdu, algorithm, IMAGE_ALGORITHMS, "10.1.1");
  const bitpix = integerOf(hdu, "ZBITPIX", must("10.1.1"), -64, 64);
  if (bitpix !== undefined && !KIND_OF_BITPIX.has(bitpix))
    hdu.report(must("10.1.1"), `${bitpix} is not a value that BITPIX can have`, hdu.find("ZBITPIX"));
  checkTypes(hdu, IMAGE_TYPES, must("10.1.2"));
  checkTiling(hdu, table);
  checkParameters(hdu);
  checkChoice(hdu, hdu.find("ZQUANTIZ"), QUANTIZATIONS, "10.2.1");
  checkChoice(hdu, hdu.find("ZMASKCMP"), IMAGE_ALGORITHMS, "10.1.2");
  const quantised = checkImageColumns(hdu, table);
  // Dithering is older than the keyword for its seed.
  if (quantised && hdu.text("ZQUANTIZ")?.startsWith("SUBTRACTIVE"))
    integerOf(hdu, "ZDITHER0", should("10.2.1"), 1, 10_000);
  if (bitpix !== undefined && bitpix < 0 && !quantised && /^(RICE|PLIO)/.test(algorithm?.text ?? "")) {
    const rule = must(algorithm?.text === "PLIO_1" ? "10.4.3" : "10.4.1");
    hdu.report(rule, "the algorithm is for integers, but the pixels are reals and not quantised", algorithm);
  }
  const [[ofPrimary] = []] = hdu.matching(/^Z(SIMPLE|EXTEND|BLOCKED)$/);
  const [[ofExtension] = []] = hdu.matching(/^Z(TENSION|PCOUNT|GCOUNT)$/);
  if (ofPrimary && ofExtension) {
    const message = `the keyword is for an image from an extension, but ${ofPrimary.keyword} for a primary one`;
    hdu.report(should("10.1.2"), message, ofExtension);
  }
}

function checkTable(hdu: Hdu, table: Table): void {
  const rule = must("10.3.1");
  const [rowBytes, rows] = ["ZNAXIS1", "ZNAXIS2", "ZPCOUNT"].map((keyword) =>
    integerOf(hdu, keyword, rule, 0),
  );
  const tileRows = integerOf(hdu, "ZTILELEN", rule, rows ? 1 : 0);
  if (rows !== undefined && tileRows !== undefined)
    checkTileCount(hdu, table, rows && Math.ceil(rows / tileRows), rule);
  checkTypes(hdu, TABLE_TYPES, must("10.3.4"));
  let width = 0;
  for (const { number, format } of table.columns) {
    const entry = requireText(hdu, `ZFORM${number}`, rule);
    const original = entry && binaryFormat(hdu, entry);
    width += original ? bytesInRow(original) : Number.NaN;
    // A column of no bytes has nothing to compress.
    if (original && bytesInRow(original) > 0)
      checkChoice(hdu, requireText(hdu, `ZCTYP${number}`, rule), TABLE_ALGORITHMS, "10.3.5");
    if (format.descriptor !== "Q" || format.code !== "B") {
      const usable = format.descriptor && format.code === "B";
      hdu.report((usable ? should : must)("10.3.2"), "the format must be 1QB", hdu.find(`TFORM${number}`));
    }
  }
  if (table.sound && rowBytes !== undefined && !Number.isNaN(width) && width !== rowBytes)
    hdu.report(
      rule,
      `the value is ${rowBytes}, but the original columns take ${width} bytes`,
      hdu.find("ZNAXIS1"),
    );
}

export function checkCompression(hdu: Hdu, table: Table): void {
  if (hdu.compressed === "image") checkImage(hdu, table);
  else if (hdu.compressed === "table") checkTable(hdu, table);
  else if (hdu.kind === "binary-table") {
    for (const [entry] of hdu.matching(/^Z(IMAGE|TABLE)$/)) {
      const rule = should(entry.keyword === "ZIMAGE" ? "10.1.1" : "10.3.1");
      hdu.report(rule, "the value is not T, so the HDU counts as a plain table", entry);
    }
  }
}
