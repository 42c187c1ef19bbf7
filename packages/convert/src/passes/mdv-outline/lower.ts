import {
  axisPositions,
  CHUNK_ID,
  CHUNK_INFO,
  findRoles,
  geometryOf,
  LINKS,
  leftoversOf,
  MDV_ORIGIN,
  type Plan,
  spellings,
} from "@sciconv/mdv/internal";
import {
  LossError,
  numericAttribute,
  textAttribute,
  textOf,
  type VariableParts,
} from "@sciconv/model/internal";
import { type Field, type Scope, segment } from "../../draft.ts";
import { noteAttributes } from "../attributes/noted.ts";
import type { Lowering } from "../pass.ts";
import { Workshop } from "../variable-pass.ts";
import type { Note, VariableNote } from "./note.ts";

/** "SCIW" in ASCII, next to the residue's own. */
const VARIABLE_CHUNK = 0x53434957;

export interface Rules {
  plan(root: Scope, context: Lowering): Promise<Plan>;
  /** False for a one-way export, in which nothing could tell what a chunk of bytes was. */
  readonly carries: boolean;
}

/** Scalars, and the coordinates and bounds of other variables, are not what a user would look for among the fields. */
function describesOthers({ name, dimensions }: VariableParts, root: Scope): boolean {
  const names = (variable: Field): string[] =>
    LINKS.flatMap((link) => textOf(variable.attributes.get(link))?.split(/\s+/) ?? []);
  return (
    dimensions.length === 0 ||
    dimensions[0].name === name ||
    root.variables.some((variable) => names(variable).includes(name))
  );
}

function reportStrays(
  strays: readonly VariableParts[],
  root: Scope,
  carries: boolean,
  { report, lossy }: Lowering,
): void {
  for (const variable of strays) {
    const [path, minor] = [`/${segment(variable.name)}`, describesOthers(variable, root)];
    if (carries)
      report(
        minor ? "changed" : "warning",
        path,
        "is not a grid, so it travels in a chunk that only sciconv reads",
      );
    else if (minor || lossy) report("lost", path, "is not a grid, and is left out");
    else {
      const hint = "Leave it out with --select or --lossy, or do without --no-residue.";
      throw new LossError("it is not a grid, and without residue MDV has no place for it", {
        place: `variable ${variable.name}`,
        hint,
      });
    }
  }
}

export async function noteOutline(root: Scope, { plan, carries }: Rules, context: Lowering): Promise<Note[]> {
  const planned = await plan(root, context);
  const { view, variables: strays, attributes: dropped, renames } = leftoversOf(root, planned);
  reportStrays(strays, root, carries, context);
  if (root.origin?.format === MDV_ORIGIN && strays.length + dropped.length === 0 && !renames) return [];

  const { grids, chunks } = findRoles(root.variables);
  const make = new Workshop();
  const carried: Field[] = [];
  const storedAs = (variable: Field): VariableNote["stored"] => {
    const field = grids.findIndex((grid) => grid.field === variable);
    if (field >= 0)
      return { field, zyx: axisPositions(grids[field]), shown: spellings(view.variables[field].attributes) };
    if (chunks.includes(variable)) return { chunk: chunks.indexOf(variable) };
    const attributes = new Map([
      [CHUNK_ID, numericAttribute("int32", [VARIABLE_CHUNK])],
      [CHUNK_INFO, textAttribute(`sciconv: ${variable.name}`)],
    ]);
    carried.push({ ...variable, name: make.name(root, "chunk"), attributes, origin: undefined });
    return { chunk: chunks.length + carried.length - 1 };
  };
  const variables = root.variables.map(
    (variable): VariableNote => ({
      name: variable.name,
      kind: variable.type.kind as VariableNote["kind"],
      axes: variable.dimensions.map((axis) => root.dimensions.indexOf(axis)),
      attributes: noteAttributes(variable.attributes),
      stored: storedAs(variable),
    }),
  );
  if (carries) root.variables = [...root.variables, ...carried];
  return [
    {
      geometry: await geometryOf(view, grids.length),
      dimensions: root.dimensions.map((axis) =>
        axis.unlimited ? [axis.name, axis.size, true] : [axis.name, axis.size],
      ),
      variables,
      attributes: noteAttributes(root.attributes),
      shown: spellings(view.attributes),
    },
  ];
}
