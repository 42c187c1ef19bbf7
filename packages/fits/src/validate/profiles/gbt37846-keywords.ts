// The high-energy keywords of GB/T 37846-2019, annex A.3. Where its text contradicts itself, or misspells
// a keyword of the OGIP formats that it follows, both readings pass.
import type { ValueType } from "../header/entry.ts";
import { keywordPattern } from "../header/reserved.ts";

export interface Demand {
  /** Spellings of one keyword, as `keywordPattern` takes them. */
  readonly names: string;
  readonly pattern: RegExp;
  readonly type: readonly ValueType[];
  /** `conditional` is for those demanded "if there is one", which a file alone does not show. */
  readonly need: "always" | "conditional" | "optional";
  readonly choices?: readonly string[];
  /** Between 0 and 1. */
  readonly fraction?: boolean;
}

interface ExtensionClass {
  readonly name: string;
  readonly section: string;
  /** It must be a binary table. */
  readonly table?: boolean;
  /** `value` gives a keyword's string in capitals, or nothing. */
  recognises(value: (keyword: string) => string): boolean;
  readonly demands: readonly Demand[];
}

/** Keywords are separated by blanks, and spellings of one keyword by slashes. */
function each(keywords: string, type: ValueType, more: Partial<Demand> = {}): Demand[] {
  return keywords.split(" ").map((spellings) => {
    const names = spellings.replaceAll("/", " ");
    return { names, pattern: keywordPattern(names), type: [type], need: "always", ...more };
  });
}

const oneOf = (keyword: string, ...choices: string[]): Demand[] => each(keyword, "string", { choices });
const optional = (keywords: string, type: ValueType, more?: Partial<Demand>): Demand[] =>
  each(keywords, type, { ...more, need: "optional" });
const ifAny = (keywords: string): Demand[] => each(keywords, "string", { need: "conditional" });

const INSTRUMENT = each("TELESCOP INSTRUME", "string");
const OGIP = oneOf("HDUCLASS", "OGIP");
const CHANNEL_TYPE = oneOf("CHANTYPE", "PHA", "PI");

const RESPONSE = [
  ...INSTRUMENT,
  ...ifAny("FILTER"),
  ...CHANNEL_TYPE,
  ...each("DETCHANS", "integer"),
  ...OGIP,
  ...oneOf("HDUCLAS1", "RESPONSE"),
  ...each("HDUVERS", "string"),
  ...optional("PHAFILE", "string"),
];

const SPREAD = [
  ...each("INSTRUME HDUVERS CSYSNAME", "string"),
  ...each("HDUCLAS3", "string", { choices: ["OBSERVED", "PREDICTED", "PREDICKED"] }),
  ...oneOf("HDUCLAS4", "TOTAL", "NET"),
  ...each("PIXSIZE BACKGRND ENERG_LO ENERG_HI SUMRCTS", "real"),
  ...each("CHANMIN CHANMAX", "integer"),
  ...CHANNEL_TYPE,
  ...each("TDIM# @CTYP# CREF#", "string"),
];

const RADIAL_SPREAD = [...each("TELESCOP", "string"), ...SPREAD];

/** A response extension is told by HDUCLAS2, or failing that by its name. */
const response =
  (subclass: string, ...names: string[]): ExtensionClass["recognises"] =>
  (value) => {
    const known = ["MATRIX", "SPECRESP MATRIX", "EBOUNDS", "SPECRESP"].includes(value("EXTNAME"));
    return known ? names.includes(value("EXTNAME")) : value("HDUCLAS2") === subclass;
  };

export const CLASSES: readonly ExtensionClass[] = [
  {
    name: "a spectrum",
    section: "A.3.2",
    recognises: (value) => value("HDUCLAS1") === "SPECTRUM" || value("EXTNAME") === "SPECTRUM",
    demands: [
      ...oneOf("EXTNAME", "SPECTRUM"),
      ...INSTRUMENT,
      ...ifAny("DATAMODE FILTER BACKFILE CORRFILE"),
      ...each("EXPOSURE AREASCAL CORRSCAL", "real"),
      ...each("RESPFILE ANCRFILE/ANCFILE HDUVERS", "string"),
      ...OGIP,
      ...oneOf("HDUCLAS1", "SPECTRUM"),
      ...optional("HDUCLAS2", "string", { choices: ["TOTAL", "NET", "BKG"] }),
      ...optional("HDUCLAS3", "string", { choices: ["RATE", "COUNT", "PHOTON"] }),
      ...each("POISSERR", "logical"),
      ...each("CHANTYPE", "string", { type: ["string", "logical"] }),
      ...each("DETCHANS", "integer"),
      ...optional("XFLT# TIME-OBS TIME-END CREATOR", "string"),
    ],
  },
  {
    name: "a response matrix",
    section: "A.3.3.1.1",
    table: true,
    recognises: response("RSP_MATRIX", "MATRIX", "SPECRESP MATRIX"),
    demands: [
      ...oneOf("EXTNAME", "MATRIX", "SPECRESP MATRIX"),
      ...RESPONSE,
      ...oneOf("HDUCLAS2", "RSP_MATRIX"),
      ...each("TLMIN#", "real"),
      ...optional("LO_THRES/LO_THERES", "real"),
    ],
  },
  {
    name: "a table of energy bounds",
    section: "A.3.3.1.2",
    table: true,
    recognises: (value) => response("EBOUNDS", "EBOUNDS")(value) && value("HDUCLAS2") !== "SPECRESP",
    demands: [...oneOf("EXTNAME", "EBOUNDS"), ...RESPONSE, ...oneOf("HDUCLAS2", "EBOUNDS", "RSP_MATRIX")],
  },
  {
    name: "an ancillary response",
    section: "A.3.3.2",
    table: true,
    recognises: (value) => value("HDUCLAS2") === "SPECRESP" || value("EXTNAME") === "SPECRESP",
    demands: [
      ...oneOf("EXTNAME", "SPECRESP", "EBOUNDS"),
      ...RESPONSE,
      ...oneOf("HDUCLAS2", "SPECRESP", "RSP_MATRIX"),
    ],
  },
  {
    name: "a radial point spread function",
    section: "A.3.4.1",
    table: true,
    recognises: (value) => value("HDUCLAS2") === "RPRF" || value("EXTNAME") === "RPSF",
    demands: RADIAL_SPREAD,
  },
  {
    name: "an encircled energy function",
    section: "A.3.4.2",
    table: true,
    recognises: (value) => value("HDUCLAS2") === "REEF" || value("EXTNAME") === "REEF",
    demands: RADIAL_SPREAD,
  },
  {
    name: "a two-dimensional point spread function",
    section: "A.3.5",
    table: true,
    // As an image it is the class IMAGE, PRF of section A.3.1, which has no mandatory keywords.
    recognises: (value) => ["PRF", "PSF"].includes(value("HDUCLAS2")) && value("XTENSION") === "BINTABLE",
    demands: [...each("CTYPE1 CTYPE2", "string"), ...each("CRPIX1 CRPIX2", "real"), ...SPREAD],
  },
  {
    name: "a vignetting function",
    section: "A.3.7",
    table: true,
    recognises: (value) => value("HDUCLAS2") === "VIGNET" || /^T?VIGNET$/.test(value("CCNM0001")),
    demands: [
      ...OGIP,
      ...oneOf("HDUCLAS1", "RESPONSE"),
      ...oneOf("HDUCLAS2", "VIGNET"),
      ...oneOf("HDUVERS1", "1.0.0"),
      ...oneOf("HDUVERS2", "1.1.0"),
      ...INSTRUMENT,
      ...oneOf("CCLS0001", "BCF"),
      ...oneOf("CDTP0001", "DATA"),
      ...oneOf("CCNM0001", "VIGNET", "TVIGNET"),
      ...each("TDIM# CSYSNAME CBD# CVSD0001 CVST0001 CDES0001 VIGVERSN", "string"),
    ],
  },
  {
    name: "an indexed calibration",
    section: "A.3.3.3",
    recognises: (value) => value("CCLS0001") !== "" || value("CCNM0001") !== "",
    demands: [
      ...INSTRUMENT,
      ...ifAny("DETNAM FILTER"),
      ...oneOf("CCLS0001", "PCF", "BCF", "CPF", "USR"),
      ...oneOf("CDTP0001", "DATA", "TASK"),
      ...each("CCNM0001 CBD# CVSD0001 CVST0001 CDES0001", "string"),
    ],
  },
];

/** Keywords that have a meaning wherever they appear, by section. */
export const ANY_HDU: readonly (readonly [string, readonly Demand[]])[] = [
  ["A.3.1", optional("HDUCLASS HDUDOC HDUVERS HDUCLAS1 HDUCLAS2 HDUCLAS3 HDUCLAS4 HDUCLAS[5-9]", "string")],
  [
    "A.3.6",
    [
      ...optional("OBS_ID", "string"),
      ...optional("OBS_MODE", "string", { choices: ["POINTING", "RASTER", "SLEW", "SCAN"] }),
    ],
  ],
  [
    "A.3.9",
    [
      ...optional("EXPOSURE ONTIME LIVETIME ERROR", "real"),
      ...optional("DEADC VIGNET", "real", { fraction: true }),
    ],
  ],
];
