import { type Dimension, notFound, type Span, spanOf } from "@sciconv/model/internal";
import type { Slice } from "../options.ts";

/** The part of each dimension that is asked for; undefined where no slice names it. `row` may be `EVENTS/row`. */
export function spansOf(
  dimensions: readonly Dimension[],
  slices: Readonly<Record<string, Slice>> = {},
): (Span | undefined)[] {
  const spans: (Span | undefined)[] = dimensions.map(() => undefined);
  for (const [key, slice] of Object.entries(slices)) {
    const axis = dimensions.findIndex(({ name }) => key === name || key.endsWith(`/${name}`));
    if (axis < 0)
      throw notFound(
        "dimension of this variable",
        key,
        dimensions.map(({ name }) => name),
      );
    spans[axis] = spanOf(slice, dimensions[axis]);
  }
  return spans;
}

export function whole({ size }: Dimension): Span {
  return { start: 0, count: size, step: 1 };
}
