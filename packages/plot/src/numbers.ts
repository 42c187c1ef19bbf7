// Any type that has a size, as physical floats.
import {
  type DataType,
  isNumeric,
  leafType,
  type NumericArray,
  numberMeaning,
  packingOf,
  type Span,
  type Values,
  type Variable,
  wordKind,
} from "@sciconv/model/internal";

export const RADIANS = Math.PI / 180;

/** Larger values count as infinite, since sums and distances of them would be. */
const LARGEST = 1e290;

export function hasNumbers({ kind }: DataType): boolean {
  return isNumeric(kind) || ["complex", "enum", "boolean", "bit"].includes(kind);
}

/** Of a variable, or of the items of its lists. Complex numbers give their magnitudes. */
export function floatsOf(variable: Variable, stored: Values): Float64Array {
  const type = leafType(variable.type);
  if (type.kind === "complex") {
    const [parts, { scale }] = [stored as Float64Array, packingOf(variable.attributes)];
    return Float64Array.from(
      { length: parts.length / 2 },
      (_, at) => Math.abs(scale) * Math.hypot(parts[2 * at], parts[2 * at + 1]),
    );
  }
  const [numbers, { physical }] = [stored as NumericArray, numberMeaning(wordKind(type), variable)];
  const floats = new Float64Array(numbers.length);
  for (let at = 0; at < floats.length; at++) {
    const value = Number(physical(numbers[at]) ?? Number.NaN);
    floats[at] = Math.abs(value) > LARGEST ? value * Number.POSITIVE_INFINITY : value;
  }
  return type.kind === "boolean" ? floats.map((flag) => (flag < 0 ? Number.NaN : flag)) : floats;
}

export function readSpans(variable: Variable, spans: readonly Span[], signal?: AbortSignal): Promise<Values> {
  const each = (part: keyof Span): number[] => spans.map((span) => span[part]);
  return variable.read({ start: each("start"), count: each("count"), step: each("step"), signal });
}

export async function readFloats(
  variable: Variable,
  spans: readonly Span[],
  signal?: AbortSignal,
): Promise<Float64Array> {
  return floatsOf(variable, await readSpans(variable, spans, signal));
}

export function only(index: number): Span {
  return { start: index, count: 1, step: 1 };
}

export function indexesOf({ start, count, step }: Span): Float64Array {
  return Float64Array.from({ length: count }, (_, at) => start + at * step);
}

/** At most `most` of the span's steps, evenly spread. */
export function thinned(span: Span, most: number): Span {
  const every = Math.ceil(span.count / most);
  return { start: span.start, count: Math.ceil(span.count / every), step: span.step * every };
}

export function samplingNote(shown: number, all: number, what = "values"): string[] {
  return shown < all ? [`a sample of 1 in ${Number((all / shown).toPrecision(2))} ${what}`] : [];
}
