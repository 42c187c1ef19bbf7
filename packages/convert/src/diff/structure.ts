// Differences in what two datasets hold, and in its types and shapes.
import { type DataType, isNumeric, joinElements, shapeOf, typeName } from "@sciconv/model/internal";
import { type Axis, type Field, readable, type Scope } from "../draft.ts";
import type { Pair, Pairs } from "./pairs.ts";
import type { Difference } from "./types.ts";

/** Two variables whose elements can be compared one by one. */
export interface Comparable {
  readonly path: string;
  readonly a: Field;
  readonly b: Field;
}

export function inEach(a: string, b: string): string {
  return `${a} in A, ${b} in B`;
}

/** With what `typeName` leaves out. */
export function typeText(type: DataType): string {
  const labelsIn = (part: DataType): string[] => {
    if (part.kind === "ragged") return labelsIn(part.element);
    if (part.kind === "compound") return part.members.flatMap((member) => labelsIn(member.type));
    return part.kind === "enum" ? [...part.labels].map(([label, value]) => `${label}=${value}`).sort() : [];
  };
  const labels = labelsIn(type);
  return typeName(type) + (labels.length > 0 ? ` (${labels.join(", ")})` : "");
}

function isNumber({ kind }: DataType): boolean {
  return isNumeric(kind) || kind === "enum" || kind === "boolean" || kind === "bit";
}

function canCompare(a: DataType, b: DataType): boolean {
  if (a.kind === "ragged" && b.kind === "ragged") return canCompare(a.element, b.element);
  if (a.kind === "opaque" && b.kind === "opaque") return a.size === b.size;
  if (a.kind !== "compound" || b.kind !== "compound")
    return a.kind === b.kind || (isNumber(a) && isNumber(b));
  const others = new Map(b.members.map((member) => [member.name, member]));
  return (
    a.members.length === b.members.length &&
    a.members.every(({ name, type, shape = [] }) => {
      const other = others.get(name);
      return other && String(shape) === String(other.shape ?? []) && canCompare(type, other.type);
    })
  );
}

/** Characters are compared as the strings along their last dimension. */
function asStrings(variable: Field): Field {
  if (variable.type.kind !== "char") return variable;
  const last = shapeOf(variable).slice(-1);
  return {
    ...variable,
    type: { kind: "text", width: last[0] ?? 1 },
    dimensions: variable.dimensions.slice(0, -1),
    reader: joinElements(variable.reader, last),
  };
}

function shapeText(variable: Field): string {
  return `[${shapeOf(variable).join(", ")}]`;
}

function scopeKind({ rows }: Scope): string {
  return rows ? "table" : "group";
}

function axisText({ size, unlimited }: Axis): string {
  return `${size}${unlimited ? " and unlimited" : ""}`;
}

function axisName({ name, unlimited }: Axis): string {
  return name + (unlimited ? " unlimited" : "");
}

/** A name that a reader made up says nothing. Dimensions that have names are compared on their own too. */
function areUnlike(a: Axis, b: Axis): boolean {
  return a.anonymous || b.anonymous ? !a.unlimited !== !b.unlimited : a.name !== b.name;
}

export function compareStructure(
  { scopes, dimensions, variables }: Pairs,
  valuesOnly: boolean,
): { differences: Difference[]; comparable: Comparable[] } {
  const differences: Difference[] = [];
  const comparable: Comparable[] = [];
  const add = (path: string, message: string): void =>
    void differences.push({ kind: "structure", path, message });
  const addUnlike = (path: string, what: string, a: string, b: string): void => {
    if (a !== b) add(path, `${what} ${inEach(a, b)}`);
  };
  const addSingle = ({ path, a }: Pair<unknown>, what: string): void =>
    add(path, `the ${what} is only in ${a ? "A" : "B"}`);

  for (const pair of valuesOnly ? [] : scopes) {
    const [a, b] = [pair.a, pair.b].map((it) => it && scopeKind(it.item));
    if (a && b) addUnlike(pair.path, "it is", `a ${a}`, `a ${b}`);
    else addSingle(pair, a ?? b ?? "");
  }
  for (const pair of valuesOnly ? [] : dimensions) {
    const { path, a, b } = pair;
    if (a && b) addUnlike(path, "the dimension is", axisText(a.item), axisText(b.item));
    else addSingle(pair, "dimension");
  }
  for (const pair of variables) {
    if (!pair.a || !pair.b) {
      addSingle(pair, "variable");
      continue;
    }
    const { path } = pair;
    const given = [pair.a.variable, pair.b.variable];
    const [a, b] = given.some(({ type }) => type.kind === "text") ? given.map(asStrings) : given;
    const [sameShape, alike] = [shapeText(a) === shapeText(b), canCompare(a.type, b.type)];
    if (!valuesOnly && pair.b.path !== path) add(path, `the variable is ${readable(pair.b.path)} in B`);
    if (!valuesOnly || !alike)
      addUnlike(path, "its type is", typeText(given[0].type), typeText(given[1].type));
    addUnlike(path, "its shape is", shapeText(a), shapeText(b));
    if (sameShape && alike) comparable.push({ path, a, b });
    if (!valuesOnly && sameShape && a.dimensions.some((axis, at) => areUnlike(axis, b.dimensions[at]))) {
      const [first, second] = [a, b].map((it) => `(${it.dimensions.map(axisName).join(", ")})`);
      addUnlike(path, "its dimensions are", first, second);
    }
  }
  return { differences, comparable };
}
