// What netCDF-4 lacks, as h5wasm writes it, and the passes that make up for it.
import { legalObjectName, MAX_RANK } from "@sciconv/hdf5/internal";
import { NUMERIC_SIZE } from "@sciconv/model/internal";
import { type Scope, scopesOf } from "../../draft.ts";
import { hoist } from "../../passes/attributes/hoist.ts";
import { defaultFill } from "../../passes/missing/default-fill.ts";
import { fillType } from "../../passes/missing/fill-type.ts";
import { never, type Step, step } from "../../passes/pass.ts";
import { emptyDimensions } from "../../passes/structure/empty-dimensions.ts";
import { flatten } from "../../passes/structure/flatten.ts";
import { fold, toRank } from "../../passes/structure/fold.ts";
import { legalNames } from "../../passes/structure/names.ts";
import { tablesAsGroups } from "../../passes/structure/tables-as-groups.ts";
import { compound } from "../../passes/types/compound.ts";
import { flags } from "../../passes/types/flags.ts";
import { parts } from "../../passes/types/parts.ts";
import { ragged } from "../../passes/types/ragged.ts";
import { strings } from "../../passes/types/strings.ts";
import { textWidth } from "../../passes/types/text-width.ts";
import { unpad } from "../../passes/types/unpad.ts";
import { maskedByDefault } from "../netcdf/fill.ts";
import { hasRoom } from "./attributes.ts";
import { halfFloats } from "./half-floats.ts";

export function netcdf4Steps(root: Scope, compressed: boolean, place: readonly Step[]): (Step | Step[])[] {
  const legal = (name: string): string => legalObjectName(name, "netcdf4");
  const holders = scopesOf(root).filter(([, scope]) => scope.variables.length > 0);
  return [
    // xarray opens only the root by default, so a table that is all there is goes there.
    step(flatten, { keeps: (child) => !(child.rows && holders.length === 1 && holders[0][1] === child) }),
    step(tablesAsGroups, { holds: never }),
    ...place,
    [step(compound, undefined), step(ragged, { holds: never, legalName: legal })],
    step(textWidth, { holds: never, holdsPlain: true }),
    // Strings cannot be compressed, but characters can.
    ...(compressed ? [] : [step(unpad, undefined)]),
    step(strings, undefined),
    step(parts, ["complex", "opaque"]),
    step(flags, ["boolean", "bit", "enum"]),
    step(fillType, undefined),
    halfFloats(() => true),
    // netCDF4-python needs one axis of its own to read an array.
    step(fold, toRank(MAX_RANK, MAX_RANK - 1)),
    step(emptyDimensions, undefined),
    // Bytes can be written with no fill, and then nothing is masked.
    step(defaultFill, {
      defaultFill: (variable, kind) =>
        NUMERIC_SIZE[kind] > 1 ? maskedByDefault(variable, kind, "cdf5") : undefined,
    }),
    step(legalNames, {
      ignoresCase: false,
      node: ({ name }) => legal(name),
      // A dimension is stored as a dataset, so it cannot be called like a group.
      dimension: (name, { children }) => {
        let free = legal(name);
        while (children.some((child) => child.name === free)) free = legal(`dim_${free}`);
        return free;
      },
    }),
    step(hoist, { stays: hasRoom() }),
  ];
}
