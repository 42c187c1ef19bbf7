// For a target with no place for one of a variable's dimensions: a variable for each step along it.
import { type Block, concatBlocks, type Region, typeName } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { type Axis, byName, type Field, type Scope, segment } from "../../draft.ts";
import { type Context, names, type Pass, size } from "../pass.ts";
import { Workshop } from "../variable-pass.ts";

const note = z.object({ name: z.string(), dimension: z.string(), position: size, parts: names });

export interface Stack {
  readonly variable: Field;
  /** Only dimensions of length 1 may come before it. */
  readonly axis: Axis;
  /** What tells each step from the others. */
  readonly labels: readonly string[];
}

function without({ start, count, step }: Region, position: number): Region {
  return {
    start: start.toSpliced(position, 1),
    count: count.toSpliced(position, 1),
    step: step.toSpliced(position, 1),
  };
}

function partOf({ reader, ...variable }: Field, name: string, position: number, index: number): Field {
  return {
    ...variable,
    name,
    origin: undefined,
    attributes: new Map(variable.attributes),
    dimensions: variable.dimensions.toSpliced(position, 1),
    reader: {
      read: ({ start, count, step }, batch) =>
        reader.read(
          {
            start: start.toSpliced(position, 0, index),
            count: count.toSpliced(position, 0, 1),
            step: step.toSpliced(position, 0, 1),
          },
          batch,
        ),
    },
  };
}

function stacked(parts: readonly Field[], name: string, axis: Axis, position: number): Field {
  const [{ type, dimensions }] = parts;
  const readers = parts.map(({ reader }) => reader);
  return {
    ...parts[0],
    name,
    dimensions: dimensions.toSpliced(position, 0, axis),
    reader: {
      async read(region, batch) {
        const blocks: Block[] = [];
        for (let index = 0; index < region.count[position]; index++)
          blocks.push(
            await readers[region.start[position] + index * region.step[position]].read(
              without(region, position),
              batch,
            ),
          );
        return concatBlocks(type, blocks, batch);
      },
    },
  };
}

/** Equal for variables that can be one again. */
function likeness({ type, dimensions, attributes }: Field): string {
  return JSON.stringify([
    typeName(type),
    dimensions,
    [...attributes].map(([name, { value }]) => [name, String(value)]),
  ]);
}

export const unstack: Pass<
  z.infer<typeof note>,
  { stacks(root: Scope, context: Context): Promise<Stack[]> }
> = {
  name: "unstack",
  note,

  async lower(root, { stacks }, context) {
    const make = new Workshop();
    return (await stacks(root, context)).map(({ variable, axis, labels }) => {
      const { name } = variable;
      const position = variable.dimensions.indexOf(axis);
      const parts = labels.map((label, index) =>
        partOf(variable, make.name(root, `${name}_${label}`), position, index),
      );
      root.variables.splice(root.variables.indexOf(variable), 1, ...parts);
      const listed = `${parts[0].name} ${parts.length > 2 ? "to" : "and"} ${parts[parts.length - 1].name}`;
      context.report(
        "warning",
        `/${segment(name)}`,
        `becomes ${listed}, since ${context.label} has no place for the dimension ${axis.name}`,
      );
      return { name, dimension: axis.name, position, parts: parts.map((part) => part.name) };
    });
  },

  raise(root, notes, context) {
    const [variables, axes] = [byName(root.variables), byName(root.dimensions)];
    for (const { name, dimension, position, parts: wanted } of notes) {
      const parts = [...new Set(wanted)].flatMap((part) => variables.get(part) ?? []);
      const axis = axes.get(dimension);
      const [first] = parts;
      const fits =
        first && parts.length === axis?.size && !variables.has(name) && position <= first.dimensions.length;
      if (
        !fits ||
        first.dimensions.slice(0, position).some((outer) => outer.size > 1) ||
        new Set(parts.map(likeness)).size > 1
      ) {
        context.stale(`/${segment(name)}`, `its parts along ${dimension} are no longer all there and alike`);
        continue;
      }
      const whole = stacked(parts, name, axis, position);
      root.variables = root.variables.flatMap((variable) =>
        variable === first ? whole : parts.includes(variable) ? [] : variable,
      );
    }
  },
};
