// What MDV lacks, and the passes that make up for it.

import {
  backwardAxes,
  findRoles,
  MDV_ORIGIN,
  type Planning,
  pathInTree,
  planContents,
  readTimes,
  requireGrids,
  writeContents,
} from "@sciconv/mdv/internal";
import { checkCompression, type MdvCompression, RESIDUE_NAME } from "@sciconv/mdv/outline";
import { type Attribute, isNumeric, product } from "@sciconv/model/internal";
import { NETCDF_ORIGIN } from "@sciconv/netcdf-classic/internal";
import { type Scope, segment, toDataset, toDraft } from "../../draft.ts";
import type { ConvertOptions } from "../../options.ts";
import { attributeNames } from "../../passes/attributes/attribute-names.ts";
import { attributeValues } from "../../passes/attributes/attribute-values.ts";
import { asText, type Encoded } from "../../passes/attributes/forms.ts";
import { mdvOutline } from "../../passes/mdv-outline/index.ts";
import { fillType } from "../../passes/missing/fill-type.ts";
import { spareMarker } from "../../passes/missing/spare-marker.ts";
import { statedFill } from "../../passes/missing/stated-fill.ts";
import { type Context, type Lowering, never, type Step, step } from "../../passes/pass.ts";
import { flatten } from "../../passes/structure/flatten.ts";
import { flip } from "../../passes/structure/flip.ts";
import { origin } from "../../passes/structure/origin.ts";
import { transpose } from "../../passes/structure/transpose.ts";
import { unstack } from "../../passes/structure/unstack.ts";
import { compound } from "../../passes/types/compound.ts";
import { flags } from "../../passes/types/flags.ts";
import { parts } from "../../passes/types/parts.ts";
import { ragged } from "../../passes/types/ragged.ts";
import { retype } from "../../passes/types/retype.ts";
import { shift } from "../../passes/types/shift.ts";
import { strings } from "../../passes/types/strings.ts";
import { textWidth } from "../../passes/types/text-width.ts";
import { sliceAxes } from "../../transforms/slice.ts";
import type { Part, Target } from "../format.ts";
import { honourDefaultFill } from "../netcdf/fill.ts";
import { extraDimensions, Fields, unpackWide, watchLimits } from "./fields.ts";

/** For a second look at what has been reported, or will be. */
function quietly(signal: AbortSignal | undefined): Planning {
  return { signal, lossy: true, report: () => {} };
}

function reporting({ signal, lossy, report }: Lowering): Planning {
  return {
    signal,
    lossy,
    report: (kind, variable, message) => report(kind, variable ? `/${segment(variable.name)}` : "/", message),
  };
}

function asNoted(attribute: Attribute): Encoded | undefined {
  return typeof attribute.value === "string" || isNumeric(attribute.type.kind)
    ? undefined
    : asText(attribute);
}

function stepsFor(compress: MdvCompression | undefined, carries: boolean): (Step | Step[])[] {
  const fields = new Fields();
  const findFields: Step = {
    name: "find-fields",
    async run(root, { signal }) {
      // What no pass can mend is refused before any pass reads the data.
      const roles = findRoles(root.variables);
      if (root.origin?.format !== MDV_ORIGIN) requireGrids(roles);
      await readTimes(roles, quietly(signal));
      await fields.find(root);
      return [];
    },
  };
  return [
    // It must come back as the same file by way of any classic variant.
    step(origin, { format: MDV_ORIGIN, overrides: new Map([[NETCDF_ORIGIN, { lasting: true }]]) }),
    step(flatten, { keeps: never }),
    [step(compound, undefined), step(ragged, { holds: never, legalName: (name) => name })],
    step(textWidth, { holds: never }),
    step(strings, undefined),
    step(parts, ["complex", "opaque"]),
    step(flags, ["boolean", "bit", "enum"]),
    findFields,
    step(fillType, undefined),
    step(statedFill, { applies: (variable) => fields.has(variable) }),
    unpackWide(fields),
    watchLimits(fields),
    step(retype, {
      candidates: ({ variable }, kind) => fields.replacementTypes(variable, kind),
      hint: "Use --lossy to round them, or leave it out with --select.",
    }),
    step(shift, { applies: (variable) => fields.has(variable) }),
    step(spareMarker, { applies: (variable) => fields.needsMarker(variable) }),
    step(flip, { backwards: (root, { signal }) => backwardAxes(findRoles(root.variables).grids, signal) }),
    step(transpose, { last: (variable) => fields.axesOf(variable) }),
    [step(unstack, { stacks: extraDimensions })],
    step(attributeValues, { encode: (_owner, _name, attribute) => asNoted(attribute) }),
    step(attributeNames, { ignoresCase: false, reserved: RESIDUE_NAME, legal: (_owner, name) => name }),
    step(mdvOutline, {
      plan: (root, context) => planContents(root, compress, reporting(context)),
      carries,
    }),
  ];
}

/** A copy of the dataset for each of its times. */
export async function* timeSteps(root: Scope, { signal }: Context): AsyncGenerator<Part> {
  const { steps } = findRoles(root.variables);
  const sizes = steps.map(({ size }) => size);
  for (let count = 0; count < Math.max(1, product(sizes)); count++) {
    const part = toDraft(toDataset(root, undefined));
    const picks = findRoles(part.variables).steps.map((axis, at) => {
      const start = Math.floor(count / product(sizes.slice(at + 1))) % sizes[at];
      return [axis, { start, count: Math.min(1, sizes[at]), step: 1 }] as const;
    });
    sliceAxes(part, new Map(picks));
    const times = await readTimes(findRoles(part.variables), quietly(signal));
    yield { path: pathInTree(times ?? { valid: 0 }), root: part };
  }
}

export function mdvTarget(options: ConvertOptions): Target {
  const compress = checkCompression(options.compress);
  return {
    label: "MDV",
    async steps(root, { signal }) {
      await honourDefaultFill(root, signal);
      return stepsFor(compress, options.residue !== false);
    },
    async write(dataset, sink, writing) {
      await writeContents(await planContents(dataset, compress, quietly(writing.signal)), sink, writing);
      return "mdv";
    },
  };
}
