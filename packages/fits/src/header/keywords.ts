// What keywords mean, as far as reading and writing need to know.
import type { Attribute, Attributes } from "@sciconv/model/internal";
import { asCardValue, isStandardKeyword } from "./render.ts";

/** Keywords that say how the bytes are laid out or what they stand for. Only the writer may set them. */
const STRUCTURAL =
  /^(SIMPLE|XTENSION|BITPIX|NAXIS(\d.*)?|PCOUNT|GCOUNT|GROUPS|EXTEND|END|TFIELDS|THEAP|BSCALE|BZERO|BLANK|BUNIT|CHECKSUM|DATASUM|LONGSTRN|CONTINUE|HIERARCH|Z(IMAGE|TABLE|SIMPLE|TENSION|BITPIX|NAXIS\d*|CMPTYPE|TILE\d+|BLANK|SCALE|ZERO|PCOUNT|GCOUNT)|(TFORM|TTYPE|TBCOL|TDIM|TSCAL|TZERO|TNULL|TUNIT|PTYPE|PSCAL|PZERO)\d+.*)$/;

/** Attributes whose meaning the model fixes. A card that happens to have such a name does not get it. */
export const MODEL_ATTRIBUTES: readonly string[] = [
  "units",
  "scale_factor",
  "add_offset",
  "_FillValue",
  "_Unsigned",
];

const TEXT_STEMS =
  "TDISP|TCOMM|TUCD|TBUCD|TUTYP|TCTYP|TCUNI|TCNAM|TRPOS|TRDIR|TCTY|TCUN|TCNA|TWCS|[1-9](?:CTYP|CUNI|CTY|CUN|CNA)";
const NUMBER_STEMS =
  "TLMIN|TLMAX|TDMIN|TDMAX|TDBIN|TCRVL|TCDLT|TCRPX|TCROT|TCRV|TCDE|TCRP|TCRD|TCSY|[1-9](?:CRVL|CDLT|CRPX|CROT|CRV|CDE|CRP)|[1-9]{2}(?:PC|CD)";
const COLUMN_KEYWORD = new RegExp(
  `^(${TEXT_STEMS}|${NUMBER_STEMS}|TDIM|TSCAL|TZERO|TNULL|TUNIT)([1-9]\\d{0,2})([A-Z]?)$`,
);
const TEXT_STEM = new RegExp(`^(${TEXT_STEMS})$`);
const NUMBER_STEM = new RegExp(`^(${NUMBER_STEMS})$`);

export function isStructural(keyword: string): boolean {
  return STRUCTURAL.test(keyword);
}

/** Whether a column attribute is a packing or shape card that the reader could not apply. */
export function isInertColumnAttribute(name: string): boolean {
  return /^T(DIM|SCAL|ZERO|NULL|UNIT)$/.test(name);
}

export function isCommentary(keyword: string): boolean {
  return keyword === "COMMENT" || keyword === "HISTORY";
}

/** The column and attribute that a keyword such as TLMIN3 or TCTY3A stands for: `TLMIN`, `TCTY_A`. */
export function columnAttributeOf(keyword: string): { column: number; name: string } | undefined {
  const [, stem, column, alternate] = COLUMN_KEYWORD.exec(keyword) ?? [];
  if (!stem) return undefined;
  return {
    column: Number(column),
    name: alternate ? `${stem}_${alternate}` : stem === "TCOMM" ? "long_name" : stem,
  };
}

/** The inverse of `columnAttributeOf`. */
export function columnKeywordOf(name: string, column: number): string | undefined {
  const [stem, alternate = ""] = name === "long_name" ? ["TCOMM"] : name.split("_");
  const keyword = `${stem}${column}${alternate}`;
  return keyword.length <= 8 && columnAttributeOf(keyword)?.name === name ? keyword : undefined;
}

function isNumber(attribute: Attribute): boolean {
  return ["number", "bigint"].includes(typeof asCardValue(attribute)?.value);
}

/** Whether a value has the type that the standard gives this column keyword. */
export function suitsColumnKeyword(name: string, attribute: Attribute): boolean {
  const stem = name === "long_name" ? "TCOMM" : name.split("_")[0];
  return TEXT_STEM.test(stem)
    ? typeof attribute.value === "string"
    : NUMBER_STEM.test(stem) && isNumber(attribute);
}

/** The header that a keyword would go in. */
export interface HeaderKind {
  readonly table: boolean;
  readonly axes: number;
  /** The other attributes bound for it, where known. */
  readonly attributes?: Attributes;
}

type Check = (attribute: Attribute, header: HeaderKind, match: RegExpExecArray) => boolean;

const text: Check = ({ value }) => typeof value === "string";
const whole: Check = (attribute) => isNumber(attribute) && !attribute.type.kind.startsWith("float");
const flag: Check = ({ value }) => typeof value === "boolean";
const oneOf =
  (choices: string): Check =>
  ({ value }) =>
    choices.split(" ").some((choice) => choice === value);
/** World coordinate keywords must name axes that exist. */
const onAxes =
  (check: Check): Check =>
  (attribute, header, match) => {
    const axes = match.slice(1).filter(Boolean).map(Number);
    const most = header.axes || 99;
    return (
      !header.table && axes.every((axis) => axis >= 1 && axis <= most) && check(attribute, header, match)
    );
  };

/** PCi_j may not stand beside CDi_j or CROTAi. */
function hasOtherMatrix({ attributes }: HeaderKind): boolean {
  return [...(attributes?.keys() ?? [])].some((name) => /^(CD\d+_|CROTA)\d+$/.test(name));
}

function isDate({ value }: Attribute): boolean {
  const match = /^(\d{4}-\d\d-\d\d)(T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?)?$/.exec(String(value));
  const day = new Date(`${match?.[1]}T00:00:00Z`);
  return (
    typeof value === "string" && !Number.isNaN(day.getTime()) && day.toISOString().slice(0, 10) === match?.[1]
  );
}

/** Reserved keywords that only describe, so an attribute named `origin` or `date` may take them. */
const DESCRIPTIVE: readonly (readonly [RegExp, Check])[] = [
  [/^(?:ORIGIN|AUTHOR|CREATOR|REFERENC|TELESCOP|INSTRUME|OBSERVER|OBJECT)$/, text],
  [/^DATE/, isDate],
];

/** Reserved keywords that software acts on. Only an attribute spelt exactly so may take them. */
const ACTIVE: readonly (readonly [RegExp, Check])[] = [
  [/^(?:EXTVER|EXTLEVEL)$/, whole],
  [/^(?:INHERIT)$/, flag],
  [/^(?:BLOCKED|EXTNAME|HDUNAME|WCSAXES[A-Z]?|SCICONV)$/, () => false],
  [/^(?:DATAMIN|DATAMAX)$/, (attribute, header) => !header.table && isNumber(attribute)],
  [
    /^(?:EPOCH|MJD-OBS|MJD-AVG|RESTFREQ|OBSGEO-[XYZ]|(?:EQUINOX|LONPOLE|LATPOLE|RESTFRQ|RESTWAV|VELOSYS|ZSOURCE|VELANGL).?)$/,
    isNumber,
  ],
  [/^(?:RADESYS.?|RADECSYS)$/, oneOf("ICRS FK5 FK4 FK4-NO-E GAPPT")],
  [
    /^(?:SPECSYS|SSYSOBS|SSYSSRC).?$/,
    oneOf("TOPOCENT GEOCENTR BARYCENT HELIOCEN LSRK LSRD GALACTOC LOCALGRP CMBDIPOL SOURCE"),
  ],
  [/^(?:TIMESYS|TIMEUNIT|TREFPOS|TREFDIR|PLEPHEM)$/, text],
  [/^(?:CRPIX|CRVAL|CROTA)(\d+)/, onAxes(isNumber)],
  [/^CDELT(\d+)/, onAxes((attribute) => isNumber(attribute) && Number(attribute.value) !== 0)],
  [/^(?:CRDER|CSYER)(\d+)/, onAxes((attribute) => isNumber(attribute) && Number(attribute.value) >= 0)],
  [/^(?:CTYPE|CUNIT|CNAME)(\d+)/, onAxes(text)],
  [/^CD(\d+)_(\d+)/, onAxes(isNumber)],
  [/^PC(\d+)_(\d+)/, onAxes((attribute, header) => isNumber(attribute) && !hasOtherMatrix(header))],
  [/^PV(\d+)/, onAxes(isNumber)],
  [/^PS(\d+)/, onAxes(text)],
];

function mayUse(keyword: string, exact: boolean, attribute: Attribute, header: HeaderKind): boolean {
  if (isCommentary(keyword)) return typeof attribute.value === "string";
  if (isStructural(keyword) || columnAttributeOf(keyword)) return false;
  for (const rules of [DESCRIPTIVE, ACTIVE]) {
    for (const [pattern, check] of rules) {
      const match = pattern.exec(keyword);
      if (match) return (exact || rules === DESCRIPTIVE) && check(attribute, header, match);
    }
  }
  return true;
}

/**
 * The keyword for an attribute: its name in capitals if that is a standard keyword, else a HIERARCH name.
 * A name that would take on a meaning it does not have is set apart as `ATTR name`.
 */
export function legalKeyword(name: string, attribute: Attribute, header: HeaderKind): string {
  const plain =
    name
      .replace(/[^\w .+@:-]/g, "_")
      .replace(/ +/g, " ")
      .trim() || "_";
  const upper = plain.toUpperCase();
  const reserved = isStandardKeyword(upper)
    ? !mayUse(upper, upper === name, attribute, header)
    : MODEL_ATTRIBUTES.includes(plain) || isStructural(upper) || upper.startsWith("HIERARCH ");
  if (isStandardKeyword(upper) && !reserved) return upper;
  // What is left of the card must hold the value, or the start of a string, and a suffix like `_2`.
  const room = typeof attribute.value === "string" ? 60 : attribute.type.kind === "complex" ? 12 : 40;
  return (reserved ? `ATTR ${plain}` : plain).slice(0, room).trimEnd();
}
