// The type of each reserved keyword and the HDUs that may have it (FITS 4.0, sections 4.4, 6.1.2 and 7 to 10).
import type { Hdu } from "../hdu.ts";
import { must, type Rule, should } from "../rules.ts";
import { isContinued, type ValueType } from "./entry.ts";

interface Home {
  readonly name: string;
  has(hdu: Hdu): boolean;
}

const home = (name: string, has: Home["has"]): Home => ({ name, has });
const isTable = ({ kind }: Hdu): boolean => kind === "ascii-table" || kind === "binary-table";

const PRIMARY = home("the primary header", ({ index }) => index === 0);
const EXTENSION = home("an extension", ({ index }) => index > 0);
const GROUPS = home("a header of random groups", ({ kind }) => kind === "random-groups");
const COUNTED = home("an extension or a header of random groups", (hdu) => hdu.index > 0 || GROUPS.has(hdu));
// Nothing is known of other extensions, so these keywords may keep their meaning there.
const ARRAY = home("the header of an array", (hdu) => !isTable(hdu) || hdu.compressed === "image");
const TABLE = home("a table", (hdu) => isTable(hdu) || hdu.kind === "unknown");
const ASCII = home("an ASCII table", ({ kind }) => kind === "ascii-table" || kind === "unknown");
const BINARY = home("a binary table", ({ kind }) => kind === "binary-table" || kind === "unknown");

/** In the names, `#` is an index, `@` an axis digit, and `?` the optional letter of another coordinate system. */
type Row = readonly [names: string, type: ValueType | undefined, rule: Rule, home?: Home];

/** A row without a type has its value checked elsewhere. */
const ROWS: readonly Row[] = [
  ["SIMPLE", undefined, must("4.4.1.1"), PRIMARY],
  ["XTENSION", undefined, must("4.4.1.2"), EXTENSION],
  ["PCOUNT GCOUNT", undefined, must("4.4.1.2"), COUNTED],
  ["EXTEND BLOCKED", "logical", must("4.4.2.1"), PRIMARY],
  ["ORIGIN", "string", must("4.4.2.1")],
  ["TELESCOP INSTRUME OBSERVER OBJECT", "string", must("4.4.2.2")],
  ["AUTHOR REFERENC", "string", must("4.4.2.3")],
  ["BSCALE BZERO DATAMAX DATAMIN", "real", must("4.4.2.5"), ARRAY],
  ["BUNIT", "string", must("4.4.2.5"), ARRAY],
  ["BLANK", "integer", must("4.4.2.5"), ARRAY],
  ["EXTNAME", "string", must("4.4.2.6")],
  ["EXTVER EXTLEVEL", "integer", must("4.4.2.6")],
  ["INHERIT", "logical", should("4.4.2.6"), EXTENSION],
  ["DATASUM CHECKSUM", "string", should("4.4.2.7")],
  ["GROUPS", undefined, should("6.1.1"), GROUPS],
  ["PTYPE#", "string", must("6.1.2"), GROUPS],
  ["PSCAL# PZERO#", "real", must("6.1.2"), GROUPS],
  ["TFIELDS TFORM#", undefined, must("7.3.1"), TABLE],
  ["TBCOL#", undefined, must("7.2.1"), ASCII],
  ["TTYPE# TUNIT# TSCAL# TZERO# TNULL# TDISP#", undefined, must("7.3.2"), TABLE],
  ["TDMIN# TDMAX# TLMIN# TLMAX#", undefined, should("7.3.2"), TABLE],
  ["TDIM#", "string", must("7.3.2"), BINARY],
  ["THEAP", "integer", must("7.3.2"), BINARY],

  ["WCSAXES?", "integer", must("8.2")],
  ["CTYPE#? CUNIT#? CNAME#? PS#_#?", "string", must("8.2")],
  ["CRPIX#? CRVAL#? CDELT#? CROTA# CRDER#? CSYER#? PC#_#? CD#_#? PV#_#?", "real", must("8.2")],
  ["WCSNAME?", "string", should("8.2.1")],
  ["TCTYP# TCUNI#", "string", must("8.2"), TABLE],
  ["TCRPX# TCRVL# TCDLT# TCROT#", "real", must("8.2"), TABLE],
  ["WCAX#?", "integer", should("8.2"), TABLE],
  [
    "TCTY#? TCUN#? TCNA#? TWCS#? WCSN#? @CTYP# @CTY#? @CUNI# @CUN#? @CNA#? TPS#_#? @PS#_#? RADE#? SPEC#? SOBS#? SSRC#?",
    "string",
    should("8.2"),
  ],
  [
    "TCRV#? TCDE#? TCRP#? TCRD#? TCSY#? @CRVL# @CRV#? @CDLT# @CDE#? @CRPX# @CRP#? @CROT# @CRD#? @CSY#? @@PC#? @@CD#? " +
      "TPC#_#? TCD#_#? TPV#_#? @PV#_#? LONP#? LATP#? EQUI#? RFRQ#? RWAV#? VSYS#? ZSOU#? VANG#? MJDOB# MJDA#",
    "real",
    should("8.2"),
  ],
  ["RADESYS? RADECSYS", "string", must("8.3")],
  ["EQUINOX? EPOCH MJD-OBS LONPOLE? LATPOLE?", "real", must("8.3")],
  ["RESTFRQ? RESTFREQ RESTWAV?", "real", must("8.4")],
  ["SPECSYS? SSYSOBS? SSYSSRC?", "string", must("8.4.1")],
  ["MJD-AVG OBSGEO-[XYZ] VELOSYS? ZSOURCE? VELANGL?", "real", must("8.4.1")],

  // Version 4.0 reserved the rest, and section 3.7 keeps older files valid.
  ["TIMESYS", "string", should("9.2.1")],
  ["MJDREF JDREF MJDREFF JDREFF", "real", should("9.2.2")],
  ["MJDREFI JDREFI", "integer", should("9.2.2")],
  ["TREFPOS TRPOS# OBSORBIT", "string", should("9.2.3")],
  ["OBSGEO-[BLH]", "real", should("9.2.3")],
  ["TREFDIR TRDIR#", "string", should("9.2.4")],
  ["PLEPHEM", "string", should("9.2.5")],
  ["TIMEUNIT", "string", should("9.3")],
  ["TIMEOFFS", "real", should("9.4.1")],
  ["TIMEDEL TIMEPIXR", "real", should("9.4.2")],
  ["TIMSYER TIMRDER", "real", should("9.4.3")],
  ["MJD-BEG MJD-END TSTART TSTOP JEPOCH BEPOCH", "real", should("9.5")],
  ["CZPHS#? CPERI#?", "real", should("9.6")],
  ["XPOSURE TELAPSE", "real", should("9.7")],
  ["FZTILELN", "integer", should("10.3.3")],
  ["FZALGOR FZALG#", "string", should("10.3.3")],
];

export function keywordPattern(names: string): RegExp {
  const source = names.replaceAll("?", "[A-Z]?").replaceAll("#", "\\d+").replaceAll("@", "[1-9]");
  return new RegExp(`^(?:${source.replaceAll(" ", "|")})$`);
}

const PATTERNS = ROWS.map(([names]) => keywordPattern(names));
const ANY_RESERVED = keywordPattern(ROWS.map(([names]) => names).join(" "));

export function checkReserved(hdu: Hdu): void {
  for (const entry of hdu.entries) {
    const { keyword } = entry;
    if (!ANY_RESERVED.test(keyword)) continue;
    const [, type, rule, place] = ROWS[PATTERNS.findIndex((pattern) => pattern.test(keyword))];
    if (place && !place.has(hdu)) hdu.report(rule, `the keyword belongs only in ${place.name}`, entry);
    else if (type) hdu.expectType(entry, type, rule);
    if (/(?<!\d)0\d/.test(keyword))
      hdu.report(should("4.1.2.1"), "an index must not have leading zeros", entry);
    if (isContinued(entry) && !keyword.startsWith("TFORM"))
      hdu.report(should("4.2.1.2"), "the value of a reserved keyword should fit in one record", entry);
  }
}
