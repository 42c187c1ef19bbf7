// Keeps part of a dimension, in every variable along it. Nothing is read until the result is.

import { notFound, type Span, spanOf, textOf, UnsupportedError, UsageError } from "@sciconv/model/internal";
import { type Axis, axesOf, readable, type Scope, sitesOf } from "../draft.ts";
import type { Context } from "../passes/pass.ts";
import { sliceKeywords } from "./keywords.ts";
import type { Slice } from "./options.ts";
import { markPartial } from "./partial.ts";
import { NAMING_DIMENSIONS } from "./references.ts";

export function sliceAxes(root: Scope, spans: ReadonlyMap<Axis, Span>): void {
  for (const { variable } of sitesOf(root)) {
    const { reader } = variable;
    const own = variable.dimensions.map((axis) => spans.get(axis));
    if (!own.some(Boolean)) continue;
    const whole = {
      start: own.map((span) => span?.start ?? 0),
      count: variable.dimensions.map(({ size }, axis) => own[axis]?.count ?? size),
      step: own.map((span) => span?.step ?? 1),
    };
    variable.reader = {
      rowBytes: reader.rowBytes && reader.rowBytes * (own[0]?.step ?? 1),
      read({ start, count, step }, batch) {
        const from = start.map((index, axis) => whole.start[axis] + index * whole.step[axis]);
        return reader.read(
          { start: from, count, step: step.map((by, axis) => by * whole.step[axis]) },
          batch.narrowed(whole),
        );
      },
    };
  }
  for (const [axis, { count }] of spans) axis.size = count;
}

/** In CF's ragged and gathered arrays, one variable's values are counts or indexes along another dimension. */
function refuseIndexed(root: Scope, spans: ReadonlyMap<Axis, Span>): void {
  for (const { variable } of sitesOf(root)) {
    const [samples, ...indexed] = NAMING_DIMENSIONS.map(
      (name) => textOf(variable.attributes.get(name))?.split(/\s+/) ?? [],
    );
    const tied = [...spans.keys()].find(
      (axis) =>
        [samples, ...indexed].flat().includes(axis.name) ||
        (samples.length > 0 && variable.dimensions.includes(axis)),
    );
    if (tied) {
      throw new UnsupportedError(
        `slicing it would spoil ${variable.name}, which counts or indexes the values of other variables`,
        {
          place: `dimension ${tied.name}`,
          hint: "Leave those out with --select, or slice another dimension.",
        },
      );
    }
  }
}

/** A key is the name of a dimension, wherever it is declared, or a path such as `EVENTS/row`. */
export function slice(root: Scope, slices: Readonly<Record<string, Slice>>, context: Context): void {
  const axes = axesOf(root).map(([path, axis]) => ({ axis, path: readable(path).slice(1) }));
  const spans = new Map<Axis, Span>();
  for (const [key, wanted] of Object.entries(slices)) {
    const own = axes.filter(({ axis, path }) => axis.name === key || path === key.replace(/^\//, ""));
    const found = own.length > 0 ? own : axes.filter(({ axis }) => root.shownNames?.get(axis) === key);
    if (found.length === 0)
      throw notFound(
        "dimension",
        key,
        axes.map(({ path }) => path),
      );
    for (const { axis } of found) {
      if (spans.has(axis)) throw new UsageError("it is sliced twice", { place: `dimension ${axis.name}` });
      spans.set(axis, spanOf(wanted, axis));
    }
  }
  for (const [axis, { count }] of spans) if (count === axis.size) spans.delete(axis);
  refuseIndexed(root, spans);
  sliceKeywords(root, spans, context);
  markPartial(sitesOf(root).filter(({ variable }) => variable.dimensions.some((axis) => spans.has(axis))));
  sliceAxes(root, spans);
}
