// FITS keywords that count pixels must follow their array (FITS 4.0, section 8). They may be on data in any format.
import { PRIMARY } from "@sciconv/fits/internal";
import { numericAttribute, scalarsOf, UnsupportedError } from "@sciconv/model/internal";
import { type Axis, type Node, type Scope, type Site, sitesOf } from "../draft.ts";
import type { Context } from "../passes/pass.ts";
import type { Span } from "./slice.ts";

/** The letter of the description that a keyword belongs to. */
const DESCRIPTION = /^(?:(?:CTYPE|CRPIX|CRVAL|CDELT)\d+|(?:PC|CD)\d+_\d+)([A-Z]?)$/;
/** Look-up tables and plate solutions, which count pixels from the array's corner. */
const FROM_CORNER = /^(C[PQ]DIS\d|D2IM|D[PQ]\d|AMDX\d|CNPIX\d)/;
/** SIP polynomials count from the reference pixel, so they survive a cut but no step. The old matrices are not scaled. */
const IN_WHOLE_PIXELS = /^([AB]_ORDER|(PC|CD)0\d\d0\d\d)$/;
/** The coordinates of an array in a table's cell or in a random group. */
const IN_CELLS = /^(\d(CRPX|CRP|CRVL|CRV|CDLT|CDE|CTYP|CTY)\d*[A-Z]?|(CRPIX|CRVAL|CDELT|CTYPE)\d+)$/;
const SECTIONS = /^(DATA|BIAS|TRIM|CCD|AMP|DET)SEC$/;

const ON_AN_AXIS = /^(CRPIX|CRVAL|CDELT)\d+$/;
/** Whatever describes the axes of an array, and so is an error in a header that has none. */
const OF_AXES =
  /^(C(TYPE|UNIT|RPIX|RVAL|DELT|ROTA|NAME|RDER|SYER|ZPHS|PERI)\d+|(PC|CD|PV|PS)\d+_\d+|WCSAXES|WCSNAME|(LON|LAT)POLE)[A-Z]?$/;

function cannotFollow(keyword: string, axis: Axis): UnsupportedError {
  return new UnsupportedError(
    `slicing it would leave the coordinate keyword ${keyword} wrong, and sciconv cannot adjust that`,
    {
      place: `dimension ${axis.name}`,
      hint: "Convert it whole, or leave it out with --select.",
    },
  );
}

function keywordLike(pattern: RegExp, ...nodes: Node[]): string | undefined {
  return nodes.flatMap(({ attributes }) => [...attributes.keys()]).find((name) => pattern.test(name));
}

/** `number` is the axis's number in the keywords. */
function adjust(header: Node, number: number, axis: Axis, { start, step }: Span): void {
  const { attributes } = header;
  const names = [...attributes.keys()];
  const obstacle =
    keywordLike(FROM_CORNER, header) ?? (step > 1 ? keywordLike(IN_WHOLE_PIXELS, header) : undefined);
  if (obstacle && number <= 2 && (start > 0 || step > 1)) throw cannotFollow(obstacle, axis);
  const update = (name: string, absent: number, change: (value: number) => number): void => {
    const [value = attributes.has(name) ? Number.NaN : absent] = scalarsOf(attributes.get(name)).map(Number);
    if (Number.isNaN(value)) throw cannotFollow(name, axis);
    if (change(value) !== value) attributes.set(name, numericAttribute("float64", [change(value)]));
  };
  const pixel = (value: number): number => (value - 1 - start) / step + 1;
  const stretched = (value: number): number => value * step;

  for (const letter of new Set(names.flatMap((name) => DESCRIPTION.exec(name)?.[1] ?? []))) {
    update(`CRPIX${number}${letter}`, 0, pixel);
    const matrix = ["PC", "CD"].filter((stem) =>
      names.some((name) => new RegExp(`^${stem}\\d+_\\d+${letter}$`).test(name)),
    );
    const column = names.filter((name) => new RegExp(`^(PC|CD)\\d+_${number}${letter}$`).test(name));
    for (const name of column) update(name, 0, stretched);
    // An absent diagonal element is 1 in PC, and also in CD for an axis that CD does not mention.
    const diagonal = `${matrix[0]}${number}_${number}${letter}`;
    if (matrix[0] === "PC" ? !column.includes(diagonal) : matrix[0] && column.length === 0)
      update(diagonal, 1, stretched);
    const increment = `CDELT${number}${letter}`;
    if (matrix.length === 0 || (matrix[0] === "CD" && attributes.has(increment)))
      update(increment, 1, stretched);
  }
  // IRAF's way from the detector's pixels to the array's.
  if (keywordLike(/^(LTV\d|LTM\d_\d)$/, header)) {
    update(`LTV${number}`, 0, pixel);
    const diagonal = `LTM${number}_${number}`;
    for (const name of new Set([
      diagonal,
      ...names.filter((it) => new RegExp(`^LTM(${number}_\\d|\\d_${number})$`).test(it)),
    ])) {
      if (name !== diagonal && Number(attributes.get(name)?.value) !== 0 && step > 1)
        throw cannotFollow(name, axis);
      update(name, 1, (value) => value / step);
    }
  }
}

/** The primary array's keywords are the root's. */
function headerOf({ variable, scope }: Site, root: Scope): Node {
  return scope === root && variable.name === PRIMARY ? root : variable;
}

/** Removes the world coordinates that the root holds for a primary array, if that is among the `dropped` variables. */
export function dropKeywords(root: Scope, dropped: readonly Site[]): void {
  if (!dropped.some((site) => headerOf(site, root) === root)) return;
  for (const name of root.attributes.keys()) if (OF_AXES.test(name)) root.attributes.delete(name);
}

export function sliceKeywords(root: Scope, spans: ReadonlyMap<Axis, Span>, { report }: Context): void {
  const ownerless = root.variables.some(({ name }) => name === PRIMARY)
    ? undefined
    : keywordLike(ON_AN_AXIS, root);
  for (const site of sitesOf(root)) {
    const { variable, scope, path } = site;
    for (const [position, axis] of variable.dimensions.entries()) {
      const span = spans.get(axis);
      if (!span || axis === scope.rows) continue;
      if (scope.rows) {
        const inCells = keywordLike(IN_CELLS, variable, scope, ...(scope.name === PRIMARY ? [root] : []));
        if (inCells && (span.start > 0 || span.step > 1)) throw cannotFollow(inCells, axis);
        continue;
      }
      const header = headerOf(site, root);
      adjust(header, variable.dimensions.length - position, axis, span);
      const stale =
        keywordLike(SECTIONS, header) ?? (keywordLike(ON_AN_AXIS, header) ? undefined : ownerless);
      if (stale)
        report(
          "warning",
          path,
          `keywords such as ${stale} still count the pixels as they were before the slice`,
        );
    }
  }
}
