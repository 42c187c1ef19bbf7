// What reserved keywords may say, given the rest of the header (FITS 4.0, sections 4.4.2, 6.1.2 and 9.4).
import type { Hdu } from "../hdu.ts";
import { must, type Rule, should } from "../rules.ts";
import type { Entry } from "./entry.ts";

/** A null marker that the stored integers cannot hold marks nothing. */
export function checkMarker(hdu: Hdu, entry: Entry, bits: number, rule: Rule): void {
  if (entry.type !== "integer") return;
  const value = BigInt(entry.token);
  if ((bits === 8 ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value)) !== value)
    hdu.report(rule, `${value} is out of the range of the stored ${bits}-bit integers`, entry);
}

function checkArray(hdu: Hdu): void {
  const bitpix = hdu.number(hdu.compressed === "image" ? "ZBITPIX" : "BITPIX") ?? 0;
  const blank = hdu.find("BLANK");
  if (blank && bitpix < 0) {
    // Compressors mark the undefined pixels of quantised images so, although ZBLANK is meant for that.
    const rule = hdu.compressed ? should("10.1.3") : must("4.4.2.5");
    hdu.report(rule, "the keyword is only for integer arrays, but this one holds reals", blank);
  } else if (blank && [8, 16, 32, 64].includes(bitpix) && (hdu.kind !== "binary-table" || hdu.compressed))
    checkMarker(hdu, blank, bitpix, should("4.4.2.5"));
  if (hdu.number("BSCALE") === 0)
    hdu.report(should("4.4.2.5"), "a scale of zero makes all values equal", hdu.find("BSCALE"));
}

function checkGroups(hdu: Hdu): void {
  const parameters = hdu.number("PCOUNT") ?? Number.POSITIVE_INFINITY;
  for (const [entry, index] of hdu.matching(/^P(?:TYPE|SCAL|ZERO)(\d+)$/)) {
    if (Number(index) < 1 || Number(index) > parameters)
      hdu.report(must("6.1.2"), `there is no parameter ${index}, since PCOUNT is ${parameters}`, entry);
  }
}

export function checkValues(hdu: Hdu): void {
  checkArray(hdu);
  if (hdu.kind === "random-groups") checkGroups(hdu);
  for (const [entry] of hdu.matching(/^BLOCKED$/))
    hdu.report(should("4.4.2.1"), "the keyword is deprecated", entry);
  const inherit = hdu.find("INHERIT");
  const last = hdu.find("TFIELDS") ?? hdu.find("GCOUNT");
  if (inherit && last && hdu.index > 0 && !hdu.compressed) {
    const between = hdu.entries.filter(({ card }) => card > last.card && card < inherit.card);
    if (between.some(({ keyword }) => !/^T(FORM|BCOL|TYPE)\d/.test(keyword)))
      hdu.report(should("4.4.2.6"), "the keyword should directly follow the mandatory ones", inherit);
  }
  for (const [entry] of hdu.matching(/^TIME(OFFS|DEL|PIXR)$/)) {
    const rule = should(entry.keyword === "TIMEOFFS" ? "9.4.1" : "9.4.2");
    const { number = 0 } = entry;
    if (hdu.kind === "image" && hdu.number("NAXIS"))
      hdu.report(rule, "the keyword is for tables, not images", entry);
    if (entry.keyword === "TIMEPIXR" && (number < 0 || number > 1))
      hdu.report(rule, `the value is ${entry.token}, but must lie between 0 and 1`, entry);
  }
}
