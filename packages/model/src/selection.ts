import type { Region } from "./blocks/region.ts";
import type { Dimension } from "./dimension.ts";
import { UsageError } from "./errors.ts";

/** Part of a variable, with one entry per dimension. By default: from 0, to the end, every element. */
export interface Selection {
  /** The first index along each dimension, from 0. */
  readonly start?: readonly number[];
  /** How many elements to return along each dimension. */
  readonly count?: readonly number[];
  /** 2 takes every second element, and so on. */
  readonly step?: readonly number[];
}

export function resolveSelection(
  dimensions: readonly Dimension[],
  selection: Selection,
  place: string,
): Region {
  const checked = (part: keyof Selection, least: number): readonly number[] | undefined => {
    const given = selection[part];
    if (given === undefined) return undefined;
    if (!Array.isArray(given) || given.length !== dimensions.length) {
      throw new UsageError(`${part} must be an array with one entry per dimension (${dimensions.length})`, {
        place,
      });
    }
    if (!given.every((value) => Number.isSafeInteger(value) && value >= least)) {
      throw new UsageError(
        `${part} must hold whole numbers of at least ${least}, not [${given.join(", ")}]`,
        { place },
      );
    }
    return given;
  };
  const start = checked("start", 0) ?? dimensions.map(() => 0);
  const step = checked("step", 1) ?? dimensions.map(() => 1);
  const count =
    checked("count", 0) ??
    dimensions.map(({ size }, axis) => Math.max(0, Math.ceil((size - start[axis]) / step[axis])));
  for (const [axis, { name, size }] of dimensions.entries()) {
    const end = count[axis] === 0 ? start[axis] : start[axis] + (count[axis] - 1) * step[axis] + 1;
    if (end > size) {
      throw new UsageError(`the selection runs to ${end} along ${name}, whose size is ${size}`, { place });
    }
  }
  return { start, count, step };
}

/** A slice that is known to lie within its axis. */
export interface Span {
  readonly start: number;
  readonly count: number;
  readonly step: number;
}

/** Reads DIM=START:STOP:STEP, any number of which may be left out, or DIM=INDEX. Undefined if it is neither. */
export function parseSlice(
  text: string,
): [dimension: string, slice: Parameters<typeof spanOf>[0]] | undefined {
  const [, name, range] = /^(.+)=(-?\d+|(?:-?\d+)?:(?:-?\d+)?(?::\d*)?)$/s.exec(text) ?? [];
  if (name === undefined) return undefined;
  const [start, stop, step] = range.split(":").map((part) => (part === "" ? undefined : Number(part)));
  return [
    name,
    range.includes(":") ? { start, stop, step } : { start, stop: Number(start) + 1 || undefined },
  ];
}

/** Takes a slice as Python does, but refuses one that takes nothing. */
export function spanOf(
  { start = 0, stop, step = 1 }: Partial<Record<"start" | "stop" | "step", number>>,
  { name, size }: Dimension,
): Span {
  const place = `dimension ${name}`;
  if (![start, stop ?? 0, step].every(Number.isSafeInteger) || step < 1)
    throw new UsageError("a slice takes whole numbers, and a step of at least 1", { place });
  const [first, end] = [start, stop ?? size].map((index) =>
    Math.min(size, index < 0 ? Math.max(0, size + index) : index),
  );
  if (first >= end)
    throw new UsageError(`the slice ${start}:${stop ?? ""} takes none of its ${size} steps`, {
      place,
      hint: "Indexes start at 0, and the stop is left out.",
    });
  return { start: first, count: Math.ceil((end - first) / step), step };
}

/** A misspelt option would otherwise be ignored, and give other values than those asked for. */
export function rejectUnknownOptions(options: object, known: readonly string[], place: string): void {
  if (typeof options !== "object" || !options)
    throw new UsageError("the options must be an object", { place });
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown)
    throw new UsageError(`there is no option ${unknown}`, {
      place,
      hint: `Choose from: ${known.join(", ")}`,
    });
}
