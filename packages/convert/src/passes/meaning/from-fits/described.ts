// The things in a FITS file that have world coordinates: images, random groups, arrays in cells, and pixel lists.
import { columnKeywordOf, PRIMARY, recall } from "@sciconv/fits/internal";
import { type Attribute, textOf } from "@sciconv/model/internal";
import {
  axisTypeOf,
  buildTransform,
  celestialPairs,
  imageKeywords,
  Keywords,
  listKeywords,
  type Transform,
  vectorKeywords,
} from "@sciconv/wcs/internal";
import type { Axis, Field, Node, Scope, Site } from "../../../draft.ts";
import { headerOf } from "../../../transforms/keywords.ts";
import { holdsNumbers } from "../values.ts";

export interface Described {
  readonly site: Site;
  /** The HDU's keywords. */
  readonly header: Node;
  readonly form: "image" | "cells" | "list";
  /** The dimension of each pixel axis, NAXIS1 first. Random groups have none for the first. */
  readonly axes: readonly (Axis | undefined)[];
  /** The columns of a pixel list. */
  readonly list?: readonly Field[];
  /** It is a cylindrical map, and is read on beyond 180 degrees from its reference point. */
  readonly runsOn?: boolean;
}

const DESCRIBES = /^(C(TYPE|RVAL|RPIX|DELT)|AMDX|PC|CD)\d[\d_]*$/;
const DESCRIBES_CELLS = /^(\d(CTYP|CRVL|CDLT|CRPX|CTY|CRV|CDE|CRP)|\d\d(PC|CD))$/;

export function hasDescription({ attributes }: Node, pattern = DESCRIBES): boolean {
  return [...attributes.keys()].some((name) => pattern.test(name));
}

export function isRandomGroups(table: Scope, root: Scope): boolean {
  return table.name === PRIMARY && table.rows !== undefined && !table.origin && root.children.includes(table);
}

/** An array that has a primary description. */
export function describedArray(site: Site, root: Scope): Described | undefined {
  const { variable, scope } = site;
  const axes = variable.dimensions.toReversed();
  let found: Described = { site, header: headerOf(site, root), form: "image", axes };
  if (isRandomGroups(scope, root))
    found = { ...found, header: root, axes: [undefined, ...axes.slice(0, -1)] };
  else if (scope.rows) found = { site, header: scope, form: "cells", axes: axes.slice(0, -1) };
  const described =
    found.form === "cells" ? hasDescription(variable, DESCRIBES_CELLS) : hasDescription(found.header);
  return described && axes.length > (scope.rows ? 1 : 0) ? found : undefined;
}

export function describedList(site: Site, list: readonly Field[]): Described {
  return { site, header: site.scope, form: "list", axes: [], list };
}

/** Each pair of celestial columns is a list, and so is each other column with a type, but for times. */
export function pixelListsOf(table: Scope): Field[][] {
  const typeOf = ({ attributes }: Field): string =>
    textOf(attributes.get("TCTYP") ?? attributes.get("TCTY")) ?? "";
  const columns = table.variables.filter(
    (it) => typeOf(it).trim() && holdsNumbers(it) && it.dimensions.length === 1,
  );
  const types = columns.map((column) => axisTypeOf(typeOf(column).trim()));
  const pairs = celestialPairs(types);
  const singles = [...types.keys()].filter((at) => types[at].kind !== "time" && !pairs.flat().includes(at));
  return [...pairs, ...singles.map((at) => [at])].map((list) => list.map((at) => columns[at]));
}

/** The table's cards. Its own keywords know the columns by the numbers that they had in the file. */
async function cardsOf(
  table: Scope,
  signal: AbortSignal | undefined,
): Promise<[Keywords, (column: Field) => number]> {
  const former = (await recall(table.origin, signal))?.columns ?? [];
  const numberOf = (column: Field): number =>
    former.indexOf(column.name) + 1 || former.length + table.variables.indexOf(column) + 1;
  const cards = new Map<string, Attribute>(table.attributes);
  for (const column of table.variables) {
    cards.set(`TTYPE${numberOf(column)}`, { type: { kind: "text" }, value: column.name });
    for (const [name, attribute] of column.attributes)
      cards.set(columnKeywordOf(name, numberOf(column)) ?? "", attribute);
  }
  return [Keywords.of(cards), numberOf];
}

/** By the keywords as they are now. Throws an UnsupportedError if the whole description is of no use. */
export async function transformOf(
  { site, header, form, axes, list = [], runsOn }: Described,
  root: Scope,
  signal: AbortSignal | undefined,
): Promise<Transform> {
  const tables = root.children.flatMap((child) => (child.rows ? { ...child, columns: child.variables } : []));
  if (form === "image")
    return buildTransform(imageKeywords(Keywords.of(header.attributes)), axes.length, tables, signal, runsOn);
  const [cards, numberOf] = await cardsOf(site.scope, signal);
  const keywords =
    form === "cells"
      ? vectorKeywords(cards, numberOf(site.variable))
      : listKeywords(cards, list.map(numberOf));
  return buildTransform(keywords, axes.length, tables, signal, runsOn);
}
