// FITS files that each keep or break one rule. A case is [name, bytes, findings], with the findings as
// `outline` gives them.
import { be, card, extension, hdu, join, primary, tableFile } from "./files.ts";

/** Each finding's severity and section or requirement number. */
export const outline = ({ findings }) =>
  findings
    .map(({ severity, clause }) => `${severity} ${/(?:section|requirement) ([\w.]+)/.exec(clause)[1]}`)
    .join(", ");

export const cards = (values) => Object.entries(values).map(([keyword, value]) => card(keyword, value));
const listed = (given) => (Array.isArray(given) ? given : cards(given));

export const image = (given, bitpix = 16) =>
  primary(listed(given), { bitpix, axes: [2, 2], data: Buffer.alloc(Math.abs(bitpix) / 2) });

export const second = (type, given, options) => join(primary(), extension(type, listed(given), options));

/** A binary table of one column, with one cell per row. */
export const column = (format, cells, given = [], heap = []) =>
  tableFile(
    [["C", format]],
    cells.map((cell) => join(cell)),
    { cards: listed(given), heap: join(heap) },
  );

/** An ASCII table. `fields` are [start, format] pairs. */
export function ascii(fields, rows, given = [], fill = " ") {
  const described = fields.flatMap(([start, format], index) =>
    cards({
      [`TTYPE${index + 1}`]: `C${index}`,
      [`TBCOL${index + 1}`]: start,
      [`TFORM${index + 1}`]: format,
    }),
  );
  return second("TABLE", [card("TFIELDS", fields.length), ...described, ...listed(given)], {
    axes: [rows[0].length, rows.length],
    data: join(rows.join("").padEnd(Math.ceil(rows.join("").length / 2880) * 2880, fill)),
  });
}

const groups = (given) =>
  primary([...cards({ GROUPS: true, PCOUNT: 2, GCOUNT: 1 }), ...listed(given)], {
    axes: [0, 2],
    data: [1, 2, 3, 4],
  });

/** Overwrites the first occurrence of some text. */
export function edited(bytes, from, to) {
  const copy = Buffer.from(bytes);
  const at = copy.indexOf(from, 0, "latin1");
  if (at < 0) throw new Error(`no ${from} to edit`);
  copy.write(to.padEnd(from.length), at, "latin1");
  return copy;
}

const poked = (bytes, at, byte) => Buffer.from(bytes).fill(byte, at, at + 1);
const int = (given) => column("1J", [be("i4", 1)], given);
const real = (given) => column("1E", [be("f4", 1)], given);
const text = (given) => column("4A", ["abcd"], given);
const list = (format, count, offset, heap, given) => column(format, [be("i4", count, offset)], given, heap);
const [SIMPLE, BITPIX, NAXIS] = cards({ SIMPLE: true, BITPIX: 8, NAXIS: 0 });
const AXES = cards({ CTYPE1: "X", CTYPE2: "Y", CRPIX1: 1, CRPIX2: 1, CRVAL1: 1, CRVAL2: 1 });
const wcs = (given) => image([...AXES, ...listed(given)]);

export const FITS_CASES = [
  ["an empty primary HDU", primary(), ""],
  ["an image extension", second("IMAGE", {}, { axes: [1], data: [1] }), ""],
  ["random groups", groups({ PTYPE1: "U", PSCAL1: 2 }), ""],
  ["a table without rows or columns", second("BINTABLE", { TFIELDS: 0 }, { axes: [0, 0] }), ""],

  ["a header without END", edited(primary(), "END", ""), "error 3.3.1"],
  ["a header cut after END", primary().subarray(0, 400), "error 3.1"],
  ["data cut short", image({}).subarray(0, 2884), "error 3.1"],
  ["data without its fill", image({}).subarray(0, 2888), "error 3.1"],
  ["data fill that is not zero", poked(image({}), 3000, 32), "error 3.3.2"],
  ["header fill that is not blank", poked(primary(), 2000, 0), "error 3.3.1"],
  ["text in the END record", edited(primary(), "END         ", "END      / x"), "error 4.4.1.1"],
  ["stray bytes at the end", join(primary(), "abc"), "error 3.1"],
  ["special records", join(primary(), "x".repeat(2880)), "warning 3.5"],
  ["a block of zeros at the end", join(primary(), Buffer.alloc(2880)), "warning 3.5"],
  ["two files joined", join(primary(), primary()), "warning 3.5"],
  ["a damaged XTENSION", edited(second("IMAGE", {}), "XTENSION", "XTENSIOM"), "error 4.4.1.2, error 4.4.1.2"],
  ["an unregistered extension", second("MINE", {}), "error 3.4.1.1"],
  ["a FOREIGN extension", second("FOREIGN", {}, { pcount: 3, data: "abc" }), "advice 3.4.2"],
  ["an IUEIMAGE extension", second("IUEIMAGE", {}), "advice 3.4.2"],
  ["an unpadded XTENSION", edited(second("IMAGE", {}), "'IMAGE   '", "'IMAGE'"), "error 4.2.1.1"],
  ["a blank before the extension's name", second(" IMAGE", {}), "error 3.4.1.1"],

  ["a keyword in lower case", primary(["key     = 1"]), "error 4.1.2.1"],
  ["a keyword with a blank", primary(["A B     = 1"]), "error 4.1.2.1"],
  ["an indented keyword", primary([" KEY    = 1"]), "error 4.1.2.1"],
  ["a keyword of hyphens and digits", primary(["-_12    = 1"]), ""],
  ["a tab in a comment", primary(["COMMENT a\tb"]), "error 3.2"],
  ["an accent in a string", primary(["KEY     = 'caf\xe9'"]), "error 3.2"],
  ["an open string", primary(["KEY     = 'abc"]), "error 4.2.1.1"],
  ["a doubled quote", primary(["KEY     = 'O''Hara' / x"]), ""],
  ["a comment without a slash", primary(["KEY     = 'a' b"]), "error 4.1.2.3"],
  ["two numbers", primary(["KEY     = 1 2"]), "error 4.1.2.3"],
  ["an unquoted word", primary(["KEY     = NAN"]), "error 4.2"],
  ["a logical spelt out", primary(["KEY     = TRUE"]), "error 4.2"],
  ["an exponent in lower case", primary(["KEY     = 1.5e3"]), "error 4.2.4"],
  ["reals of every form", primary(["A       = 1.", "B       = -.5", "C       = 1D3", "D       = 1E999"]), ""],
  ["a complex number", primary(["KEY     = (1.5, -2)"]), ""],
  ["half a complex number", primary(["KEY     = (1.5)"]), "error 4.2"],
  ["an undefined value", primary(["KEY     =   / x"]), "advice 4.1.2.3"],
  ["no blank after the equals sign", primary(["KEY     =1"]), "warning 4.1.2.2"],
  ["commentary with an equals sign", primary(["HISTORY = 'a", "        = b", "NOTE      c"]), ""],
  ["a HIERARCH card", primary(["HIERARCH ESO a.b = 1"]), ""],
  ["a long string", primary(["KEY     = 'a&'", "CONTINUE  'b'"]), ""],
  ["a CONTINUE of nothing", primary(["CONTINUE  'b'"]), "warning 4.2.1.2"],
  ["a CONTINUE that starts early", primary(["KEY     = 'a&'", "CONTINUE 'b'"]), "warning 4.2.1.2"],
  ["a continued reserved keyword", primary(["OBJECT  = 'a&'", "CONTINUE  'b'"]), "warning 4.2.1.2"],
  ["a repeated keyword", primary([card("KEY", 1), card("KEY", 2)]), "warning 4.1.2.3"],

  ["SIMPLE = F", hdu([SIMPLE.replace(/T$/, "F"), BITPIX, NAXIS]), "warning 4.4.1.1"],
  ["SIMPLE in free format", hdu(["SIMPLE  = T", BITPIX, NAXIS]), "error 4.4.1"],
  ["BITPIX in free format", hdu([SIMPLE, "BITPIX  = 8", NAXIS]), "error 4.4.1"],
  ["BITPIX = 12", hdu([SIMPLE, card("BITPIX", 12), NAXIS]), "warning 4.4.1, error 4.4.1.1"],
  ["no BITPIX", hdu([SIMPLE, NAXIS]), "error 4.4.1.1, warning 4.4.1"],
  ["mandatory keywords out of order", hdu([SIMPLE, NAXIS, BITPIX]), "error 4.4.1.1"],
  ["a comment among the mandatory keywords", hdu([SIMPLE, "COMMENT", BITPIX, NAXIS]), "error 4.4.1.1"],
  ["a repeated mandatory keyword", primary([BITPIX]), "error 4.1.2.3"],
  ["a surplus axis", primary([card("NAXIS1", 0)]), "error 4.4.1.1"],
  ["a negative axis", primary([], { axes: [-1] }), "warning 4.4.1, error 4.4.1.1"],
  [
    "an axis written as a real",
    edited(image({}), card("NAXIS2", 2), `NAXIS2  = ${"2.".padStart(20)}`),
    "error 4.4.1.1",
  ],
  ["an image extension with a heap", second("IMAGE", {}, { pcount: 1, data: [0] }), "error 7.1.1"],
  ["an extension without GCOUNT", edited(second("IMAGE", {}), "GCOUNT", "XCOUNT"), "error 7.1.1"],
  ["PCOUNT in a plain primary header", image({ PCOUNT: 0 }), "error 4.4.1.2"],
  ["GROUPS in a plain primary header", image(["GROUPS  =                    F"]), "warning 6.1.1"],
  ["GROUPS = T beside an array", image({ GROUPS: true }), "warning 6.1.1"],
  ["XTENSION in the primary header", image({ XTENSION: "IMAGE" }), "error 4.4.1.2"],
  ["SIMPLE in an extension", second("IMAGE", { SIMPLE: true }), "error 4.4.1.1"],
  ["EXTEND in an extension", second("IMAGE", { EXTEND: true }), "error 4.4.2.1"],

  ["a number for OBJECT", image({ OBJECT: 31 }), "error 4.4.2.2"],
  ["an undefined OBJECT", image(["OBJECT  ="]), "advice 4.1.2.3, error 4.4.2.2"],
  ["OBJECT without a value field", image(["OBJECT    M31"]), "error 4.4.2.2"],
  ["a string for BSCALE", image({ BSCALE: "1" }), "error 4.4.2.5"],
  ["a real for EXTVER", image({ EXTVER: 1.5 }), "error 4.4.2.6"],
  ["a zero scale", image({ BSCALE: 0 }), "warning 4.4.2.5"],
  ["BLANK among reals", image({ BLANK: 1 }, -32), "error 4.4.2.5"],
  ["BLANK out of range", image({ BLANK: 40000 }), "warning 4.4.2.5"],
  ["BLOCKED", image({ BLOCKED: true }), "warning 4.4.2.1"],
  ["INHERIT in the primary header", image({ INHERIT: true }), "warning 4.4.2.6"],
  ["a string for INHERIT", second("IMAGE", { INHERIT: "T" }), "warning 4.4.2.6"],
  ["INHERIT further down", second("IMAGE", { KEY: 1, INHERIT: true }), "warning 4.4.2.6"],
  [
    "two HDUs of one name",
    join(image({ EXTNAME: "A" }), extension("IMAGE", cards({ EXTNAME: "A" }))),
    "warning 4.4.2.6",
  ],
  ["a stale DATASUM", image({ DATASUM: "1" }), "warning 4.4.2.7"],
  ["a stale CHECKSUM", image({ CHECKSUM: "0000000000000000", DATASUM: "0" }), "warning 4.4.2.7"],
  ["unknown checksums", image({ CHECKSUM: " ", DATASUM: " " }), ""],
  ["dates", image({ DATE: "2000-02-29", "DATE-OBS": "2016-12-31T23:59:60.5", "DATE-END": "31/12/99" }), ""],
  ["a five-digit year", image({ DATEREF: "-04713-11-24T12:00:00" }), ""],
  ["a day that does not exist", image({ DATE: "1900-02-29" }), "error 4.4.2.1"],
  ["a time zone", image({ "DATE-OBS": "2020-01-01T00:00:00Z" }), "error 4.4.2.2"],
  ["a blank between date and time", image({ DATE: "2020-01-01 00:00:00" }), "error 4.4.2.1"],
  ["a blank date", image({ "DATE-OBS": "" }), "error 4.4.2.2"],
  ["a two-digit year after 1999", image({ DATE: "01/01/05" }), "warning 4.4.2.1"],
  ["another DATE keyword with a bad date", image({ DATE_OBS: "1 Jan 2020" }), "error 4.4.2.2"],
  ["another DATE keyword without a date", image({ DATETYPE: "start" }), "warning 4.4.2.2"],
  ["a string for TSTART", image({ TSTART: "0" }), "warning 9.5"],
  ["TIMEDEL in an image", image({ TIMEDEL: 1 }), "warning 9.4.2"],
  ["a parameter beyond PCOUNT", groups({ PTYPE3: "W" }), "error 6.1.2"],
  ["more parameters than groups", groups({ PTYPE2: "V" }), ""],
  ["a parameter without groups", image({ PTYPE1: "U" }), "error 6.1.2"],
  ["a column keyword in an image", image({ TTYPE1: "A" }), "error 7.3.2"],
  ["a pixel list keyword in an image", image({ TCTYP1: "A" }), "error 8.2"],
  ["THEAP in an image", image({ THEAP: 0 }), "error 7.3.2"],

  ["coordinates", wcs({ PC1_2: 0.5, RADESYS: "ICRS", EQUINOX: 2000 }), ""],
  ["a string for CRVAL", image({ CRVAL1: "1" }), "error 8.2"],
  ["a string for EQUINOX", wcs({ EQUINOX: "J2000" }), "error 8.3"],
  ["EPOCH", wcs({ EPOCH: 1950 }), "warning 8.3"],
  ["a zero increment", wcs({ CDELT1: 0 }), "error 8.2"],
  ["a negative error", wcs({ CRDER1: -1 }), "error 8.2"],
  ["both matrices", wcs({ PC1_1: 1, CD1_1: 1 }), "error 8.2"],
  ["both matrices in an alternative", wcs({ PC1_1A: 1, CD1_1A: 1 }), "error 8.2"],
  ["a matrix in each description", wcs({ PC1_1A: 1, CD1_1: 1 }), ""],
  ["a matrix and a rotation", wcs({ PC1_1: 1, CROTA2: 1 }), "error 8.1"],
  ["a singular matrix", wcs({ CD1_1: 1, CD1_2: 2, CD2_1: 2, CD2_2: 4 }), "warning 8.2"],
  ["WCSAXES too late", wcs({ WCSAXES: 2 }), "error 8.2"],
  ["an alternative WCSAXES too late", wcs({ CRPIX1A: 1, WCSAXESA: 2 }), "warning 8.2"],
  ["an axis beyond WCSAXES", image({ WCSAXES: 1, CRPIX2: 1 }), "error 8.2"],
  ["an axis beyond NAXIS", wcs({ CRPIX3: 1 }), "advice 8.2"],
  ["an alternative alone", image({ CRPIX1A: 1 }), "warning 8.2.1"],
  ["an index with a leading zero", wcs({ PC01_01: 1 }), "warning 4.1.2.1"],
  ["an unknown frame", wcs({ RADESYS: "J2000" }), "warning 8.3"],
  ["an unknown rest frame", wcs({ SPECSYS: "LSR" }), "warning 8.4.1"],
  ["an unknown projection", image({ CTYPE1: "RA---XYZ" }), "warning 8.3"],

  ["an unknown column format", column("1Z", [[0]]), "error 7.3.1"],
  ["a column format in lower case", column("1b", [[0]]), "error 7.3.1"],
  ["a blank before a column format", column(" 1B", [[0]]), "error 7.3.1"],
  ["an unpadded column format", edited(int(), "'1J      '", "'1J'"), ""],
  ["a column format in free format", edited(int(), "'1J      '", " '1J     '"), "error 4.4.1"],
  ["columns narrower than the row", column("1B", [[0, 0]]), "error 7.3.1"],
  ["no TFORM", edited(int(), "TFORM1", "XFORM1"), "error 7.3.1"],
  ["a surplus TFORM", int({ TFORM2: "1J" }), "error 7.3.1"],
  ["a unit for no column", int({ TUNIT2: "m" }), "error 7.3.2"],
  ["a limit for no column", int({ TLMIN2: 0 }), "warning 7.3.2"],
  ["two descriptors in a cell", column("2PB(0)", [Buffer.alloc(16)]), "error 7.3.1"],
  ["substrings that do not divide", column("4A3", ["abcd"]), "warning 7.3.1"],
  ["a column without a name", tableFile([[null, "1B"]], [[0]]), "warning 7.3.2"],
  [
    "columns of one name",
    tableFile(
      [
        ["a", "1B"],
        ["A", "1B"],
      ],
      [[0, 0]],
    ),
    "warning 7.3.2",
  ],
  ["a hyphen in a column's name", tableFile([["a-b", "1B"]], [[0]]), "advice 7.3.2"],
  ["BUNIT in a table", int({ BUNIT: "m" }), "error 4.4.2.5"],
  ["TBCOL in a binary table", int({ TBCOL1: 1 }), "error 7.2.1"],
  ["a scale for text", text({ TSCAL1: 2 }), "error 7.3.2"],
  ["a null marker for reals", real({ TNULL1: 0 }), "error 7.3.2"],
  ["a null marker in quotes", int({ TNULL1: "0" }), "error 7.3.2"],
  ["a null marker out of range", column("1B", [[0]], { TNULL1: -1 }), "warning 7.3.2"],
  ["a real limit for integers", int({ TLMIN1: 0.5 }), "warning 7.3.2"],
  ["a real limit for scaled integers", int({ TSCAL1: 0.5, TLMIN1: 0.5 }), ""],
  ...["I6", "I6.6", "Z8", "B32", "O4.2", "F8.2", "E12.4E2", "G10.3", "EN12.3", "ES12.3", "D20.10"].map(
    (format) => [`integers shown as ${format}`, int({ TDISP1: format }), ""],
  ),
  ...["I", "I0", "i6", " I6", "I2.3", "F8", "F2.2", "E12", "G10", "X4", "%d", "1I6"].map((format) => [
    `the display format '${format}'`,
    int({ TDISP1: format }),
    "error 7.3.2",
  ]),
  ["a display too narrow for its exponent", real({ TDISP1: "E8.4" }), "error 7.3.2"],
  ["a blank display format", int({ TDISP1: "" }), ""],
  ["reals shown as integers", real({ TDISP1: "I6" }), "error 7.3.4"],
  ["text shown as reals", text({ TDISP1: "F8.2" }), "error 7.3.4"],
  ["text shown in the general format", text({ TDISP1: "G8.2" }), ""],
  ["integers shown as text", int({ TDISP1: "A4" }), "error 7.3.4"],
  ["a shape that fits", text({ TDIM1: "(2, 2)" }), ""],
  ["a shape smaller than the cell", text({ TDIM1: "(3)" }), ""],
  ["a shape larger than the cell", text({ TDIM1: "(2,3)" }), "error 7.3.2"],
  ["a blank shape", text({ TDIM1: "" }), "warning 7.3.2"],
  ["a shape without brackets", text({ TDIM1: "2,2" }), "error 7.3.2"],
  ["logicals", column("3L", ["TF\0"]), ""],
  ["a logical 1", column("3L", ["TF\x01"]), "error 7.3.3.1"],
  ["a control character in text", column("4A", ["a\nbc"]), "error 7.3.3.1"],
  ["anything after a NUL in text", column("4A", ["a\0\xff\n"]), ""],
  ["bits", column("11X", [[0xff, 0xe0]]), ""],
  ["bits set in the fill", column("11X", [[0xff, 0xf0]]), "error 7.3.3.1"],
  ["an array", list("1PI(2)", 2, 0, "abcd"), ""],
  ["an array without a stated maximum", list("PI", 2, 0, "abcd"), ""],
  ["an array with a malformed maximum", list("PI()", 2, 0, "abcd"), "error 7.3.1"],
  ["an array past the heap", list("1PI(2)", 2, 1, "abcd"), "error 7.3.5"],
  ["an array before the heap", list("1PI(2)", 1, -2, "abcd"), "error 7.3.5"],
  ["an array of negative length", list("1PI(2)", -1, 0, "abcd"), "error 7.3.5"],
  ["an array longer than stated", list("1PI(1)", 2, 0, "abcd"), "error 7.3.5"],
  ["an array shorter than its shape", list("1PB(4)", 3, 0, "abcd", { TDIM1: "(2,2)" }), "warning 7.3.2"],
  ["an empty array with an offset", list("1PI(2)", 0, 2, "abcd"), "advice 7.3.5"],
  ["a 64-bit descriptor past the heap", column("1QB(1)", [be("i8", 1, 2 ** 32)], [], "a"), "error 7.3.5"],
  ["a logical 1 in the heap", list("1PL(2)", 2, 0, "T\x01"), "error 7.3.3.1"],
  ["a control character in the heap", list("1PA(2)", 2, 0, "a\x01"), "error 7.3.3.1"],
  ["bit fill in the heap", list("1PX(3)", 3, 0, "\xff"), "error 7.3.3.1"],
  ["a gap before the heap", list("1PB(2)", 2, 0, "..ab", { THEAP: 10 }), ""],
  ["a heap inside the rows", list("1PB(2)", 2, 0, "ab", { THEAP: 4 }), "error 7.3.2"],
  ["THEAP without a heap", int({ THEAP: 4 }), "error 7.3.2"],
  ["a heap that nothing uses", column("1B", [[0]], [], "a"), "warning 7.3.5"],

  [
    "an ASCII table",
    ascii(
      [
        [1, "A2"],
        [4, "I3"],
        [8, "E7.1"],
      ],
      ["ab -12 1.5D+03\n", "    1   -.5-12\n", `${" ".repeat(14)}\n`],
    ),
    "",
  ],
  ["an ASCII table filled with zeros", ascii([[1, "A1"]], ["a"], [], "\0"), "error 7.2.3"],
  ["a field past the row", ascii([[2, "A2"]], ["ab"]), "error 7.2.1"],
  ["a field before the row", ascii([[0, "A2"]], ["ab"]), "error 7.2.1"],
  [
    "overlapping fields",
    ascii(
      [
        [1, "A2"],
        [2, "A1"],
      ],
      ["ab"],
    ),
    "warning 7.2.4",
  ],
  ["a repeat count in an ASCII table", ascii([[1, "2I1"]], ["12"]), "error 7.2.1"],
  ["a real format without decimals", ascii([[1, "F3"]], ["1.5"]), "error 7.2.1"],
  ["a real format of decimals only", ascii([[1, "F3.3"]], [".15"]), "error 7.2.1"],
  ["a shape in an ASCII table", ascii([[1, "A2"]], ["ab"], { TDIM1: "(2)" }), "error 7.3.2"],
  ["a numeric null marker in an ASCII table", ascii([[1, "I2"]], ["12"], { TNULL1: 0 }), "error 7.2.2"],
  ["a null marker in a number field", ascii([[1, "I3"]], ["*  "], { TNULL1: "*" }), ""],
  ["letters in an integer field", ascii([[1, "I3"]], ["1x2"]), "error 7.2.5"],
  ["a point in an integer field", ascii([[1, "I3"]], ["1.5"]), "error 7.2.5"],
  ["a blank inside an integer", ascii([[1, "I3"]], ["1 2"]), "error 7.2.5"],
  ["a blank inside a real", ascii([[1, "F4.1"]], ["1 .2"]), "error 7.2.5"],
  ["NaN in a real field", ascii([[1, "F4.1"]], [" NaN"]), "error 7.2.5"],
  ["an implied decimal point", ascii([[1, "F3.1"]], [" 15"]), "warning 7.2.5"],
  ["a lower-case exponent in a field", ascii([[1, "E5.1"]], ["1.5e3"]), "error 7.2.5"],
  ["a NUL in a text field", ascii([[1, "A2"]], ["a\0"]), "error 7.2.5"],
  [
    "a tab between fields",
    ascii(
      [
        [1, "A1"],
        [3, "A1"],
      ],
      ["a\tb"],
    ),
    "",
  ],
  [
    "an 8-bit byte between fields",
    ascii(
      [
        [1, "A1"],
        [3, "A1"],
      ],
      ["a\xe9b"],
    ),
    "error 7.2.4",
  ],
];
