// FITS keywords that count pixels must follow their array (FITS 4.0, section 8). They may be on data in any format.
import { PRIMARY } from "@sciconv/fits/internal";
import { numericAttribute, type Span, scalarsOf, textOf, UnsupportedError } from "@sciconv/model/internal";
import { type Axis, type Node, type Scope, type Site, sitesOf } from "../draft.ts";
import type { Context } from "../passes/pass.ts";

/** The letter of the description that a keyword belongs to. */
const DESCRIPTION = /^(?:(?:CTYPE|CRPIX|CRVAL|CDELT)\d+|(?:PC|CD)\d+_\d+)([A-Z]?)$/;
/** Look-up tables and plate solutions, which count pixels from the array's corner. */
const FROM_CORNER = /^(C[PQ]DIS\d|D2IM|D[PQ]\d|AMDX\d|CNPIX\d)/;
/** Old writers pad the indexes with zeros: PC01_02, PC001002. */
const ELEMENT = /^(PC|CD)(?:(\d+)_(\d+)([A-Z]?)|(0\d\d)(0\d\d))$/;
const SIP_TERM = /^([AB])P?_(\d+)_(\d+)$/;
/** The coordinates of an array in a table's cell or in a random group. */
const IN_CELLS = /^(\d(CRPX|CRP|CRVL|CRV|CDLT|CDE|CTYP|CTY)\d*[A-Z]?|(CRPIX|CRVAL|CDELT|CTYPE)\d+)$/;
const SECTIONS = /^(DATA|BIAS|TRIM|CCD|AMP|DET)SEC$/;

/** PSi_0 and its forms for columns, which name the table of a -TAB axis. */
const NAMES_A_TABLE = /^(PS\d+|(\d|T)P?S\d*)_0_?[A-Z]?$/;

const ON_AN_AXIS = /^(CRPIX|CRVAL|CDELT)\d+$/;
/** Whatever describes the axes of an array, and so is an error in a header that has none. */
const OF_AXES =
  /^(C(TYPE|UNIT|RPIX|RVAL|DELT|ROTA|NAME|RDER|SYER|ZPHS|PERI)\d+|(PC|CD|PV|PS)\d+_\d+|WCSAXES|WCSNAME|(LON|LAT)POLE)[A-Z]?$/;

function cannotFollow(keyword: string, axis: Pick<Axis, "name">): UnsupportedError {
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

interface Element {
  readonly name: string;
  readonly form: string;
  readonly row: number;
  readonly column: number;
}

/** The PCi_j and CDi_j of one description. */
export function matrixElements({ attributes }: Node, letter: string): Element[] {
  return [...attributes.keys()].flatMap((name) => {
    const [, form, i, j, own = "", oldI, oldJ] = ELEMENT.exec(name) ?? [];
    return form && own === letter ? { name, form, row: Number(i ?? oldI), column: Number(j ?? oldJ) } : [];
  });
}

/** `number` is the axis's number in the keywords. The step may be negative, and neither need be whole. */
export function adjustKeywords(
  header: Node,
  number: number,
  axis: Pick<Axis, "name">,
  { start, step }: Pick<Span, "start" | "step">,
): void {
  const { attributes } = header;
  const names = [...attributes.keys()];
  const obstacle = keywordLike(FROM_CORNER, header);
  if (obstacle && number <= 2 && (start !== 0 || step !== 1)) throw cannotFollow(obstacle, axis);
  const update = (name: string, absent: number, change: (value: number) => number): void => {
    const [value = attributes.has(name) ? Number.NaN : absent] = scalarsOf(attributes.get(name)).map(Number);
    if (Number.isNaN(value)) throw cannotFollow(name, axis);
    if (change(value) !== value) attributes.set(name, numericAttribute("float64", [change(value)]));
  };
  const pixel = (value: number): number => (value - 1 - start) / step + 1;
  const stretched = (value: number): number => value * step;

  for (const letter of new Set(names.flatMap((name) => DESCRIPTION.exec(name)?.[1] ?? []))) {
    update(`CRPIX${number}${letter}`, 0, pixel);
    const elements = matrixElements(header, letter);
    const matrix = ["PC", "CD"].filter((stem) => elements.some(({ form }) => form === stem));
    const column = elements.filter((element) => element.column === number);
    for (const { name } of column) update(name, 0, stretched);
    // An absent diagonal element is 1 in PC, and also in CD for an axis that CD does not mention.
    const hasDiagonal = column.some(({ form, row }) => form === "PC" && row === number);
    if (matrix[0] === "PC" ? !hasDiagonal : matrix[0] && column.length === 0)
      update(`${matrix[0]}${number}_${number}${letter}`, 1, stretched);
    const increment = `CDELT${number}${letter}`;
    if (matrix.length === 0 || (matrix[0] === "CD" && attributes.has(increment)))
      update(increment, 1, stretched);
  }
  // SIP's polynomials take and give offsets in pixels.
  for (const name of number <= 2 && attributes.has("A_ORDER") ? names : []) {
    const [, stem, ...powers] = SIP_TERM.exec(name) ?? [];
    if (stem)
      update(
        name,
        0,
        (value) => value * step ** (Number(powers[number - 1]) - Number(stem === "AB"[number - 1])),
      );
  }
  // IRAF's way from the detector's pixels to the array's.
  if (keywordLike(/^(LTV\d|LTM\d_\d)$/, header)) {
    update(`LTV${number}`, 0, pixel);
    const diagonal = `LTM${number}_${number}`;
    for (const name of new Set([
      diagonal,
      ...names.filter((it) => new RegExp(`^LTM(${number}_\\d|\\d_${number})$`).test(it)),
    ])) {
      if (name !== diagonal && Number(attributes.get(name)?.value) !== 0 && step !== 1)
        throw cannotFollow(name, axis);
      update(name, 1, (value) => value / step);
    }
  }
}

/** The primary array's keywords are the root's. */
export function headerOf({ variable, scope }: Site, root: Scope): Node {
  return scope === root && variable.name === PRIMARY ? root : variable;
}

/** The tables that hold the values of an array's -TAB axes. */
export function lookupTablesOf(site: Site, root: Scope): Scope[] {
  const { scope } = site;
  const headers = [headerOf(site, root), ...(scope.rows ? [scope.name === PRIMARY ? root : scope] : [])];
  const names = headers.flatMap(({ attributes }) =>
    [...attributes].flatMap(
      ([name, value]) => (NAMES_A_TABLE.test(name) && textOf(value)?.trim().toUpperCase()) || [],
    ),
  );
  // Several versions of one EXTNAME have a number after it.
  const isNamed = ({ name, attributes }: Scope): boolean =>
    [name, name.replace(/_\d+$/, ""), textOf(attributes.get("EXTNAME")) ?? name].some((it) =>
      names.includes(it.toUpperCase()),
    );
  return names.length > 0 ? root.children.filter(isNamed) : [];
}

export function describesAxes(header: Node): boolean {
  return keywordLike(OF_AXES, header) !== undefined;
}

export function dropDescriptions({ attributes }: Node): void {
  for (const name of attributes.keys()) if (OF_AXES.test(name)) attributes.delete(name);
}

/** Removes the world coordinates that the root holds for a primary array, if that is among the `dropped` variables. */
export function dropKeywords(root: Scope, dropped: readonly Site[]): void {
  if (dropped.some((site) => headerOf(site, root) === root)) dropDescriptions(root);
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
      adjustKeywords(header, variable.dimensions.length - position, axis, span);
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
