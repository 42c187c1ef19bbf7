// How the world coordinate keywords fit together (FITS 4.0, section 8). Their types are in reserved.ts.
import { quoted } from "@sciconv/model/internal";
import type { Hdu } from "../hdu.ts";
import { must, should } from "../rules.ts";
import type { Entry } from "./entry.ts";

const MAX_AXES = 99;
const ON_AXIS = /^(CTYPE|CUNIT|CNAME|CRPIX|CRVAL|CDELT|CROTA|CRDER|CSYER)(\d+)()([A-Z]?)$/;
const ON_PAIR = /^(PC|CD|PV|PS)(\d+)_(\d+)([A-Z]?)$/;

const REST_FRAMES = "TOPOCENT GEOCENTR BARYCENT HELIOCEN LSRK LSRD GALACTOC LOCALGRP CMBDIPOL";
const FRAMES: readonly (readonly [keywords: RegExp, choices: string, section: string])[] = [
  [/^(RADESYS[A-Z]?|RADECSYS)$/, "ICRS FK5 FK4 FK4-NO-E GAPPT", "8.3"],
  [/^(SPECSYS|SSYSOBS)[A-Z]?$/, `${REST_FRAMES} SOURCE`, "8.4.1"],
  [/^SSYSSRC[A-Z]?$/, REST_FRAMES, "8.4.1"],
];

const PROJECTIONS =
  "AZP SZP TAN STG SIN ARC ZPN ZEA AIR CYP CEA CAR MER SFL PAR MOL AIT COP COE COD COO BON PCO TSC CSC QSC HPX";

interface Term {
  readonly entry: Entry;
  readonly stem: string;
  /** Two for a matrix element. */
  readonly axes: readonly number[];
}

/** The indexed keywords of each description, by its letter. */
function descriptionsOf(hdu: Hdu): Map<string, Term[]> {
  const descriptions = new Map<string, Term[]>();
  for (const [entry, stem, first, second, letter] of [...hdu.matching(ON_AXIS), ...hdu.matching(ON_PAIR)]) {
    const axes = stem === "PC" || stem === "CD" ? [Number(first), Number(second)] : [Number(first)];
    const terms = descriptions.get(letter) ?? [];
    descriptions.set(letter, terms);
    terms.push({ entry, stem, axes });
    if (axes.length === 1 && Number(second) > 99)
      hdu.report(should("8.2"), "a parameter number must lie between 0 and 99", entry);
  }
  return descriptions;
}

function isSingular(matrix: number[][]): boolean {
  for (let step = 0; step < matrix.length; step++) {
    const rest = matrix.splice(step).sort((a, b) => Math.abs(b[step]) - Math.abs(a[step]));
    const [pivot] = rest;
    if (pivot[step] === 0) return true;
    const reduced = (row: number[]): number[] =>
      row.map((it, at) => it - (row[step] / pivot[step]) * pivot[at]);
    matrix.push(pivot, ...rest.slice(1).map(reduced));
  }
  return false;
}

function checkMatrix(hdu: Hdu, terms: readonly Term[], letter: string): void {
  const [pc, cd] = ["PC", "CD"].map((form) => terms.filter(({ stem }) => stem === form));
  if (pc.length && cd.length)
    hdu.report(must("8.2"), "PCi_j and CDi_j must not appear together", cd[0].entry);
  const rotation = terms.find(({ entry }) => entry.keyword === "CROTA2");
  if (pc.length && rotation) hdu.report(must("8.1"), "CROTA2 must not appear with PCi_j", rotation.entry);
  const elements = pc.length ? pc : cd;
  // Writers leave out the axes that they do not care about, so only those named are judged.
  const axes = [...new Set(elements.flatMap((term) => term.axes))];
  if (axes.length === 0 || axes.length > MAX_AXES) return;
  const { stem, entry } = elements[0];
  const element = (i: number, j: number): number =>
    hdu.number(`${stem}${i}_${j}${letter}`) ?? Number(stem === "PC" && i === j);
  if (isSingular(axes.map((i) => axes.map((j) => element(i, j)))))
    hdu.report(should("8.2"), `the ${stem}i_j matrix is singular`, entry);
}

function checkAxes(hdu: Hdu, terms: readonly Term[], letter: string): void {
  const stated = hdu.find(`WCSAXES${letter}`);
  const early = stated && terms.find(({ entry }) => entry.card < stated.card);
  if (early) {
    // The standard words the rule for the primary description.
    const message = `the keyword must precede ${early.entry.keyword} and the other coordinate keywords`;
    hdu.report((letter ? should : must)("8.2"), message, stated);
  }
  const rank = hdu.compressed === "image" ? hdu.number("ZNAXIS") : hdu.number("NAXIS");
  for (const { entry, axes } of terms) {
    const highest = Math.max(...axes);
    if (Math.min(...axes) < 1 || highest > MAX_AXES)
      hdu.report(
        (stated ? must : should)("8.2.1"),
        `an axis number must lie between 1 and ${MAX_AXES}`,
        entry,
      );
    else if (stated?.number !== undefined && highest > stated.number)
      hdu.report(
        must("8.2"),
        `there is no axis ${highest}, since ${stated.keyword} is ${stated.number}`,
        entry,
      );
    else if (!stated && rank !== undefined && highest > rank) {
      const message = `there are only ${rank} pixel axes; WCSAXES${letter} can declare more`;
      hdu.report({ ...should("8.2"), severity: "advice" }, message, entry);
    }
  }
}

function checkTerm(hdu: Hdu, { entry, stem }: Term): void {
  const { number, text = "" } = entry;
  if (stem === "CDELT" && number === 0) hdu.report(must("8.2"), "the increment must not be zero", entry);
  if ((stem === "CRDER" || stem === "CSYER") && number !== undefined && number < 0)
    hdu.report(must("8.2"), "an error estimate must not be negative", entry);
  const [, code] = (stem === "CTYPE" && /^(?:RA--|DEC-|.LON|.LAT)-(.{3})/.exec(text)) || [];
  // TAB is in table 26, and the others are registered conventions.
  if (code && !`${PROJECTIONS} TAB TPV TNX ZPX`.split(" ").includes(code))
    hdu.report(should("8.3"), `${quoted(code)} is not a standard projection`, entry);
}

export function checkWcs(hdu: Hdu): void {
  const descriptions = descriptionsOf(hdu);
  for (const [letter, terms] of descriptions) {
    checkAxes(hdu, terms, letter);
    checkMatrix(hdu, terms, letter);
    for (const term of terms) checkTerm(hdu, term);
    if (!descriptions.has(""))
      hdu.report(should("8.2.1"), "an alternative description needs a primary one", terms[0].entry);
  }
  for (const [keywords, choices, section] of FRAMES) {
    for (const [entry] of hdu.matching(keywords)) {
      if (entry.text !== undefined && !choices.split(" ").includes(entry.text))
        hdu.report(should(section), `${quoted(entry.text)} is not one of ${choices}`, entry);
    }
  }
  for (const [entry] of hdu.matching(/^(EQUINOX[A-Z]?|EPOCH)$/)) {
    if (entry.keyword === "EPOCH")
      hdu.report(should("8.3"), "the keyword is deprecated in favour of EQUINOX", entry);
    else if ((entry.number ?? 0) < 0) hdu.report(should("8.3"), "the equinox must not be negative", entry);
  }
}
