// Takes the world coordinate keywords away again. If another tool has edited them, the coordinate variable follows.
import { type Attribute, product, shapeOf, textAttribute, VALUE_ATTRIBUTES } from "@sciconv/model/internal";
import { textIn } from "../../../attributes.ts";
import {
  byPath,
  type Field,
  forgetDefaultFill,
  type Node,
  type Scope,
  type Site,
  sitesOf,
} from "../../../draft.ts";
import { describesAxes, headerOf } from "../../../transforms/keywords.ts";
import type { Raising } from "../../pass.ts";
import type { AxisNote, Written } from "../index.ts";
import { editedKeywords } from "../keywords.ts";
import { checksumOf, holdsNumbers, type Numbers, numbersIn, numbersOn, readerOf } from "../values.ts";
import { editedTimes, isTimeKeyword, timesDiffer } from "./clock.ts";
import { numbered } from "./describe.ts";

/** An axis of an image, with the keywords that it was given. */
interface Use {
  readonly image: Site;
  readonly header: Node;
  readonly number: number;
  readonly written: Written;
}

/** What the keywords say now. */
interface Edit {
  readonly numbers?: Numbers;
  readonly attributes: readonly (readonly [string, Attribute])[];
}

function isTimeAxis({ written }: Use): boolean {
  return written.some(([keyword]) => keyword === "TIMESYS");
}

function isEdited(use: Use): boolean {
  const { attributes } = use.header;
  const changed = editedKeywords(attributes, use.written).filter((name) => attributes.has(name));
  return changed.length > 0 || (isTimeAxis(use) && timesDiffer(attributes, use.written));
}

/** Undefined for an edit that a coordinate variable cannot show. */
function editOf(use: Use): Edit | undefined {
  const { header, number, written } = use;
  const edited = editedKeywords(header.attributes, written).filter((name) => !isTimeKeyword(name));
  const moved = edited.some((name) => /^C(RPIX|RVAL|DELT)/.test(name));
  const [pixel, value, step] = ["CRPIX", "CRVAL", "CDELT"].map((stem) =>
    Number(header.attributes.get(stem + number)?.value),
  );
  const tabular = textIn(header, `CTYPE${number}`).endsWith("-TAB");
  if (
    edited.some((name) => !/^C(RPIX|RVAL|DELT|UNIT)/.test(name)) ||
    (moved && tabular) ||
    !Number.isFinite(pixel + value + step)
  )
    return undefined;
  const numbers = moved ? numbersOn({ first: value + (1 - pixel) * step, step }) : undefined;
  const units = textIn(header, `CUNIT${number}`);
  const newUnits = edited.includes(`CUNIT${number}`);
  if (!isTimeAxis(use)) {
    if (newUnits && textIn(header, `CTYPE${number}`).startsWith("ELAP")) return undefined;
    return { numbers, attributes: newUnits ? [["units", textAttribute(units)]] : [] };
  }
  const attributes =
    newUnits || timesDiffer(header.attributes, written) ? editedTimes(header.attributes, written, units) : [];
  return attributes && { numbers, attributes };
}

function setValues(variable: Field, numbers: Numbers): void {
  variable.type = { kind: "float64" };
  variable.reader = readerOf(numbers);
  for (const name of [...VALUE_ATTRIBUTES, "scale_factor", "add_offset", "_Unsigned", "actual_range"])
    variable.attributes.delete(name);
  forgetDefaultFill(variable);
}

/** The values in the -TAB column, if they are no longer those that were put there. */
async function editedLookup(column: Field, sum: number, context: Raising): Promise<Numbers | undefined> {
  const [rows, size, ...rest] = shapeOf(column);
  if (!holdsNumbers(column) || size === undefined || rows * product(rest) !== 1) return undefined;
  const cell = numbersIn(column);
  const around = (part: readonly number[], others: number): number[] => [
    others,
    part[0],
    ...rest.map(() => others),
  ];
  const numbers: Numbers = ({ start, count, step }, batch) =>
    cell({ start: around(start, 0), count: around(count, 1), step: around(step, 1) }, batch);
  const vector = { ...column, dimensions: [column.dimensions[1]] };
  return (await checksumOf(vector, numbers, context)) === sum ? undefined : numbers;
}

/** Whether the coordinate now says what these axes do. All the images along it must have had the same edit. */
function follow(coordinate: Field | undefined, uses: readonly Use[], lookup: Numbers | undefined): boolean {
  const [size] = coordinate ? shapeOf(coordinate) : [];
  const stated = ({ header, written }: Use): string =>
    JSON.stringify(written.map(([keyword]) => String(header.attributes.get(keyword)?.value)));
  const alike = uses.every(
    (use) => stated(use) === stated(uses[0]) && shapeOf(use.image.variable).at(-use.number) === size,
  );
  const edit = alike && coordinate?.dimensions.length === 1 ? editOf(uses[0]) : undefined;
  if (!coordinate || !edit) return false;
  const numbers = lookup ?? edit.numbers;
  if (numbers) setValues(coordinate, numbers);
  for (const [name, attribute] of edit.attributes) coordinate.attributes.set(name, attribute);
  return true;
}

export async function raise(root: Scope, notes: AxisNote[], context: Raising): Promise<void> {
  const sites = byPath(sitesOf(root));
  const usesOf = ({ images, keywords }: AxisNote): Use[] =>
    images.flatMap(([path, number]) => {
      const image = sites.get(path);
      return image
        ? { image, header: headerOf(image, root), number, written: numbered(keywords, number) }
        : [];
    });
  const uses = new Map(notes.map((note) => [note, usesOf(note)]));
  // What is left of a header without our keywords. If that still describes axes, as a new matrix does, they all stay.
  const bare = new Map<Node, Map<string, Attribute>>();
  for (const use of [...uses.values()].flat()) {
    const left = bare.get(use.header) ?? new Map(use.header.attributes);
    bare.set(use.header, left);
    for (const [keyword] of use.written) left.delete(keyword);
    for (const name of isTimeAxis(use) ? [...left.keys()] : []) if (isTimeKeyword(name)) left.delete(name);
  }
  const staying = new Set(
    [...bare].flatMap(([header, attributes]) => (describesAxes({ ...header, attributes }) ? header : [])),
  );

  for (const [{ path, lookup }, own] of uses) {
    const [coordinate, column] = [path, lookup?.[0]].map((it) => sites.get(it ?? "")?.variable);
    const values = column && lookup && (await editedLookup(column, lookup[1], context));
    const changed = own.filter((use) => values || isEdited(use));
    if (changed.length === 0) continue;
    const fits = !values || column?.dimensions[1].size === coordinate?.dimensions[0]?.size;
    if (fits && changed.every(({ header }) => !staying.has(header)) && follow(coordinate, own, values))
      context.report("changed", path ?? "/", "it follows the edit of the world coordinate keywords");
    else for (const { header } of changed) staying.add(header);
  }
  for (const [header, attributes] of bare) if (!staying.has(header)) header.attributes = attributes;
  for (const [{ lookup }, own] of uses) {
    const kept = own.filter(({ header }) => staying.has(header));
    for (const { image } of kept)
      context.report(
        "warning",
        image.path,
        "its edited world coordinate keywords stay as attributes; its coordinate variables do not follow them",
      );
    const site = kept.length === 0 ? sites.get(lookup?.[0] ?? "") : undefined;
    if (!site) continue;
    site.scope.variables = site.scope.variables.filter((it) => it !== site.variable);
    if (site.scope.variables.length === 0)
      root.children = root.children.filter((child) => child !== site.scope);
  }
}
