// One description's keywords, in whichever form, as those of an image's primary description (FITS 4.0, table 22).
import { UnsupportedError } from "@sciconv/model/internal";
import { type Entry, Keywords } from "./keywords.ts";

const ON_AXIS = /^(CTYPE|CUNIT|CNAME|CRVAL|CDELT|CRPIX|CROTA)0*([1-9]\d?)([A-Z]?)$/;
/** Old writers pad the indexes with zeros: PC01_02, PC001002. */
const ON_PAIR = /^(PC|CD|PV|PS)0*([1-9]\d?)_0*(\d\d?)([A-Z]?)$/;
const OLD_MATRIX = /^(PC|CD)0(\d\d)0(\d\d)()$/;
const OF_DESCRIPTION =
  /^(WCSAXES|LONPOLE|LATPOLE|EQUINOX|RADESYS|RESTFRQ|RESTWAV|SPECSYS|C[PQ]DIS\d+)([A-Z]?)$/;
/** These have no letter, and hold for every description. */
const SHARED = /^([AB]_(ORDER|\d+_\d+)|D2IMDIS\d|AXISCORR|VELREF|RESTFREQ|RADECSYS|EPOCH)$/;
/** These have no letter either, but belong to the primary description. */
const PRIMARY_ONLY = /^(WAT\d_\d{3}|PROJP\d|CROTA|PLTRAH|AMDX1|DC-FLAG)$/;

/** The tables' stems, long and short. */
const STEMS: Readonly<Record<string, string>> = {
  CTYP: "CTYPE",
  CTY: "CTYPE",
  CUNI: "CUNIT",
  CUN: "CUNIT",
  CRVL: "CRVAL",
  CRV: "CRVAL",
  CDLT: "CDELT",
  CDE: "CDELT",
  CRPX: "CRPIX",
  CRP: "CRPIX",
  CROT: "CROTA",
  CNAM: "CNAME",
  CNA: "CNAME",
};
const OF_COLUMN: Readonly<Record<string, string>> = {
  WCAX: "WCSAXES",
  LONP: "LONPOLE",
  LATP: "LATPOLE",
  EQUI: "EQUINOX",
  RADE: "RADESYS",
  RFRQ: "RESTFRQ",
  RWAV: "RESTWAV",
  SPEC: "SPECSYS",
};
const STEM = Object.keys(STEMS).join("|");
const COLUMN_WIDE = new RegExp(`^(${Object.keys(OF_COLUMN).join("|")})(\\d+)([A-Z]?)$`);
const VECTOR_AXIS = new RegExp(`^([1-9])(${STEM})(\\d+)([A-Z]?)$`);
const VECTOR_MATRIX = /^([1-9])([1-9])(PC|CD)(\d+)([A-Z]?)$/;
const VECTOR_PARAMETER = /^([1-9])P?([VS])(\d+)_(\d+|X)([A-Z]?)$/;
const LIST_AXIS = new RegExp(`^T(${STEM})(\\d+)([A-Z]?)$`);
const LIST_MATRIX = /^T(PC?|CD?)(\d+)_(\d+)([A-Z]?)$/;
const LIST_PARAMETER = /^TP?([VS])(\d+)_(\d+)([A-Z]?)$/;

/** A pattern whose last group is the letter, and the image's keyword for its other groups, if it is one of ours. */
type Form = readonly [RegExp, (...parts: string[]) => string | false];

function rename(keyword: string, letter: string, forms: readonly Form[]): string | undefined {
  for (const [pattern, name] of forms) {
    const parts = pattern.exec(keyword)?.slice(1);
    if (parts?.pop() === letter) return name(...parts) || undefined;
  }
  return undefined;
}

function renamed(header: Keywords, letter: string, forms: readonly Form[]): Entry[] {
  return header.entries.flatMap(([keyword, value]): Entry[] => {
    const name = rename(keyword, letter, forms);
    return name ? [[name, value]] : [];
  });
}

export function imageKeywords(header: Keywords, letter = ""): Keywords {
  const pair = (stem: string, i: string, j: string): string => `${stem}${Number(i)}_${Number(j)}`;
  const own = renamed(header, letter, [
    [ON_AXIS, (stem, axis) => stem + axis],
    [ON_PAIR, pair],
    [OLD_MATRIX, pair],
    [OF_DESCRIPTION, (name) => name],
  ]);
  const shared = header.entries.filter(
    ([keyword]) => SHARED.test(keyword) || (!letter && PRIMARY_ONLY.test(keyword)),
  );
  return new Keywords([...own, ...shared]);
}

/** An image's keyword in a table's header holds for the columns that do not have their own. */
function tableKeywords(header: Keywords, letter: string, forms: readonly Form[]): Keywords {
  const perRow = header
    .matching(/^TTYPE\d+$/)
    .map(([keyword]) => header.rawText(keyword)?.trim().toUpperCase() ?? "")
    .find((name) => rename(name, letter, forms));
  if (perRow) throw new UnsupportedError(`${perRow} is a column, so the coordinates differ from row to row`);
  const own = new Keywords(renamed(header, letter, forms));
  const defaults = imageKeywords(header, letter).entries.filter(
    ([keyword]) => !/\d|WCSAXES|_ORDER/.test(keyword) && !own.has(keyword),
  );
  return new Keywords([...own.entries, ...defaults]);
}

/** For the arrays in the cells of a column. */
export function vectorKeywords(header: Keywords, column: number, letter = ""): Keywords {
  const ours = (n: string): boolean => Number(n) === column;
  const keywords = tableKeywords(header, letter, [
    [VECTOR_AXIS, (i, stem, n) => ours(n) && STEMS[stem] + i],
    [VECTOR_MATRIX, (i, j, stem, n) => ours(n) && `${stem}${i}_${j}`],
    [VECTOR_PARAMETER, (i, kind, n, m) => ours(n) && `P${kind}${i}_${m}`],
    [COLUMN_WIDE, (stem, n) => ours(n) && OF_COLUMN[stem]],
  ]);
  if (header.has(`WCSX${column}${letter}`))
    throw new UnsupportedError(`the cross-reference WCSX${column}${letter} is not supported`);
  return keywords;
}

/** For a pixel list, whose axes are these columns. */
export function listKeywords(header: Keywords, columns: readonly number[], letter = ""): Keywords {
  const axis = (n: string): number => columns.indexOf(Number(n)) + 1;
  const element = (stem: string, n: string, k: string): string | false => {
    if (axis(n) && !axis(k))
      throw new UnsupportedError(`the coordinate of column ${n} also depends on column ${k}`);
    return axis(n) > 0 && `${stem[0] === "P" ? "PC" : "CD"}${axis(n)}_${axis(k)}`;
  };
  const keywords = tableKeywords(header, letter, [
    [LIST_AXIS, (stem, n) => axis(n) > 0 && STEMS[stem] + axis(n)],
    [LIST_MATRIX, element],
    [LIST_PARAMETER, (kind, n, m) => axis(n) > 0 && `P${kind}${axis(n)}_${m}`],
    [COLUMN_WIDE, (stem, n) => axis(n) > 0 && stem !== "WCAX" && OF_COLUMN[stem]],
  ]);
  return new Keywords([...keywords.entries, ["WCSAXES", columns.length]]);
}
