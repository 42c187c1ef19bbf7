// What plain HDF5 lacks, as h5wasm writes it and h5py reads it, and the passes that make up for it.
import { holdsType, legalObjectName, MAX_RANK, rowType } from "@sciconv/hdf5/internal";
import { type DataType, missingMarkers, type Surveyor } from "@sciconv/model/internal";
import type { Field, Scope, Site } from "../../draft.ts";
import { hoist } from "../../passes/attributes/hoist.ts";
import { oneMarker } from "../../passes/missing/one-marker.ts";
import { physical } from "../../passes/missing/physical.ts";
import { never, type Step, step } from "../../passes/pass.ts";
import { axes } from "../../passes/structure/axes.ts";
import { fold, toRank } from "../../passes/structure/fold.ts";
import { legalNames } from "../../passes/structure/names.ts";
import { tablesAsGroups } from "../../passes/structure/tables-as-groups.ts";
import { characters } from "../../passes/types/characters.ts";
import { compound } from "../../passes/types/compound.ts";
import { flags, hasUndefined } from "../../passes/types/flags.ts";
import { parts } from "../../passes/types/parts.ts";
import { ragged } from "../../passes/types/ragged.ts";
import { strings } from "../../passes/types/strings.ts";
import { textWidth } from "../../passes/types/text-width.ts";
import { watchDefaultFill } from "../../passes/watch.ts";
import { hasRoom, MAX_ATTRIBUTES } from "./attributes.ts";
import { halfFloats } from "./half-floats.ts";

function hasBoolean(type: DataType): boolean {
  return type.kind === "compound"
    ? type.members.some((member) => hasBoolean(member.type))
    : type.kind === "boolean";
}

/** A list of compounds is a table, and only a whole variable of booleans is checked for undefined ones. */
function holdsCompound({ variable: { type, dimensions }, scope }: Site): boolean {
  return holdsType(type) && !hasBoolean(type) && (scope.rows !== undefined || dimensions.length !== 1);
}

function holdsTable({ variables, attributes }: Scope): boolean {
  if (variables.reduce((count, column) => count + column.attributes.size, attributes.size) > MAX_ATTRIBUTES)
    return false;
  const asStored = (column: Field): Field => ({
    ...column,
    name: column.name || "_",
    type: column.type.kind === "bit" ? { kind: "int8" } : column.type,
  });
  return holdsType(rowType(variables.map(asStored)));
}

async function lacksFlags(variable: Field, survey: Surveyor): Promise<boolean> {
  return variable.type.kind === "boolean" ? hasUndefined(variable, survey) : !holdsType(variable.type);
}

export function hdf5Steps(): (Step | Step[])[] {
  const legal = (name: string): string => legalObjectName(name, "hdf5");
  const fits = hasRoom();
  const structure = [
    step(tablesAsGroups, { holds: holdsTable }),
    step(compound, { holds: holdsCompound }),
    step(ragged, { holds: ({ type }) => holdsType(type), legalName: (name) => name }),
  ];
  // A member of a compound has no attributes of its own.
  const outsideTables = { exempt: ({ scope }: Site) => scope.rows === undefined };
  return [
    structure,
    step(characters, undefined),
    step(textWidth, { holds: never, holdsPlain: true }),
    step(strings, { holds: ({ type }) => holdsType(type) }),
    step(parts, (type) => !holdsType(type)),
    step(flags, lacksFlags),
    watchDefaultFill(),
    step(physical, outsideTables),
    // Half floats have too few NaNs to give one to each marker.
    halfFloats(
      ({ variable, scope }) =>
        scope.rows !== undefined && missingMarkers(variable.attributes, "float16").length > 0,
    ),
    step(oneMarker, outsideTables),
    // Wider columns may have made a table too large.
    structure,
    step(fold, (site) => (site.scope.rows ? [0, 0] : toRank(MAX_RANK)(site))),
    step(legalNames, {
      ignoresCase: false,
      node: ({ name }, scope) => (scope.rows && name ? name : legal(name)),
    }),
    step(axes, undefined),
    step(hoist, { stays: (site, name) => site.scope.rows === undefined && fits(site, name) }),
  ];
}
