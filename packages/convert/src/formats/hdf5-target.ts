// What netCDF-4 and plain HDF5 lack, as h5wasm writes them, and the passes that make up for it.

import {
  type Hdf5Variant,
  hasLists,
  holdsAttribute,
  holdsType,
  isCoordinate,
  keepsOrder,
  legalAttributeName,
  legalObjectName,
  linksToRestore,
  MAX_ORDERED_ATTRIBUTES,
  MAX_RANK,
  rowType,
  writeHdf5,
} from "@sciconv/hdf5/internal";
import { loadNotes } from "@sciconv/hdf5/outline";
import {
  type Attribute,
  attributeBytes,
  type DataType,
  missingMarkers,
  NUMERIC_SIZE,
  type Surveyor,
  typeName,
  wordKind,
} from "@sciconv/model/internal";
import { type Field, ownersOf, readable, type Scope, type Site, scopesOf, toDataset } from "../draft.ts";
import { attributeNames } from "../passes/attributes/attribute-names.ts";
import { attributeValues } from "../passes/attributes/attribute-values.ts";
import { asNumbers, asPrintable, asText, type Encoded, withoutNuls } from "../passes/attributes/forms.ts";
import { hoist } from "../passes/attributes/hoist.ts";
import { defaultFill } from "../passes/missing/default-fill.ts";
import { fillType } from "../passes/missing/fill-type.ts";
import { oneMarker } from "../passes/missing/one-marker.ts";
import { physical } from "../passes/missing/physical.ts";
import { never, type Step, step } from "../passes/pass.ts";
import { axes } from "../passes/structure/axes.ts";
import { emptyDimensions } from "../passes/structure/empty-dimensions.ts";
import { flatten } from "../passes/structure/flatten.ts";
import { fold, toRank } from "../passes/structure/fold.ts";
import { legalNames } from "../passes/structure/names.ts";
import { origin } from "../passes/structure/origin.ts";
import { tablesAsGroups } from "../passes/structure/tables-as-groups.ts";
import { characters } from "../passes/types/characters.ts";
import { compound } from "../passes/types/compound.ts";
import { flags, hasUndefined } from "../passes/types/flags.ts";
import { parts } from "../passes/types/parts.ts";
import { ragged } from "../passes/types/ragged.ts";
import { retype } from "../passes/types/retype.ts";
import { strings } from "../passes/types/strings.ts";
import { textWidth } from "../passes/types/text-width.ts";
import { unpad } from "../passes/types/unpad.ts";
import { watchDefaultFill } from "../passes/watch.ts";
import { cfSteps } from "./datamap/cf.ts";
import { stepsFromFits } from "./fits-meaning.ts";
import type { Target } from "./format.ts";
import { honourDefaultFill, maskedByDefault } from "./netcdf-fill.ts";

/** Widens them, which is always exact. */
function halfFloats(applies: (site: Site) => boolean): Step {
  return step(retype, {
    candidates: (site, kind) => (kind === "float16" && applies(site) ? ["float32"] : []),
    hint: "",
  });
}

/** Leaves room for the attributes of CF and of dimension scales. */
const MAX_ATTRIBUTES = MAX_ORDERED_ATTRIBUTES - 100;
const NEEDED =
  /^(_|(scale_factor|add_offset|missing_value|valid_(min|max|range)|units|calendar|coordinates)$)/;

/** Whether a dataset has room for an attribute. The others go to its group, which has no such limit. */
function hasRoom(): (site: Site, name: string) => boolean {
  const staying = new Map<Field, Set<string>>();
  return ({ variable }, name) => {
    if (variable.attributes.size <= MAX_ATTRIBUTES) return true;
    const byNeed = (a: string, b: string): number => Number(NEEDED.test(b)) - Number(NEEDED.test(a));
    const names =
      staying.get(variable) ?? new Set([...variable.attributes.keys()].sort(byNeed).slice(0, MAX_ATTRIBUTES));
    staying.set(variable, names);
    return names.has(name);
  };
}

function netcdf4Steps(root: Scope, compressed: boolean, place: readonly Step[]): (Step | Step[])[] {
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

function hdf5Steps(): (Step | Step[])[] {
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

function encodeAttribute(name: string, attribute: Attribute, variant: Hdf5Variant): Encoded | undefined {
  const { type, value, shape } = attribute;
  if (typeof value === "string") {
    const isFillCharacter =
      variant === "netcdf4" && name === "_FillValue" && attributeBytes(attribute).length === 1;
    // On reading, NULs at the end are padding.
    const bare = isFillCharacter ? { attribute, form: {} } : withoutNuls(attribute);
    return bare && holdsAttribute(bare.attribute, variant) ? bare : asPrintable(asText(attribute));
  }
  // A list of one string would read back as the string.
  if (holdsAttribute(attribute, variant) && !(Array.isArray(value) && value.length === 1 && !shape))
    return undefined;
  if (value === null || Array.isArray(value)) return asText(attribute);
  return asNumbers(attribute, [type.kind === "float16" ? "float32" : wordKind(type)]);
}

/** What an HDF5 original had, and its notes carry through other formats, but h5wasm cannot write again. */
function reportUnwritten(variant: Hdf5Variant, selected: Scope): Step {
  const paths = new Set(ownersOf(selected).map(({ path }) => readable(path)));
  return {
    name: "unwritten",
    async run(root, { signal, report }) {
      const notes = await loadNotes(root.origin, variant, signal);
      if (notes === null)
        report("warning", "/", "the residue's notes on the HDF5 original are damaged, and are ignored");
      const { links = [], traits = [], types = [] } = notes ?? {};
      const restored = new Set(
        links.length > 0 ? linksToRestore(toDataset(root, undefined), links, variant) : [],
      );
      for (const { path, target, file, followed } of links.filter(
        (link) => !restored.has(link) && (!link.followed || paths.has(link.path)),
      ))
        report(
          "lost",
          path,
          `its link to ${target}${file ? ` in ${file}` : ""} is ${followed ? "written as a copy" : "left out"}`,
        );
      for (const path of types) report("lost", path, "the named type is left out");
      for (const [path, trait] of traits.filter(([owner]) => paths.has(owner)))
        report("lost", path, `the output does not say that it ${trait}`);
      return [];
    },
  };
}

const announceUncompressed: Step = {
  name: "announce-compression",
  run(root, { report }) {
    for (const [path, { rows, variables }] of scopesOf(root)) {
      if (rows && hasLists(rowType(variables)))
        report("warning", path, "is left uncompressed: filters cannot reach variable-length columns");
    }
    return [];
  },
};

const announceUnordered: Step = {
  name: "announce-order",
  run(root, { report }) {
    for (const [path, { attributes, rows }] of scopesOf(root)) {
      // The residue and netCDF's own attributes are still to come.
      if (!rows && !keepsOrder(attributes, 8))
        report(
          "lost",
          path,
          `HDF5 cannot keep the order of ${attributes.size} attributes, so they and the group's members are listed by name`,
        );
    }
    return [];
  },
};

export function hdf5Target(
  variant: Hdf5Variant,
  level: number | undefined,
  residueName: string,
  coordinates: boolean,
): Target {
  const isNetcdf = variant === "netcdf4";
  return {
    label: isNetcdf ? "netCDF-4" : "HDF5",
    home: variant,
    derivesCoordinates: true,
    keepsAttributeForm: (attribute) =>
      holdsAttribute(attribute, variant) && (!isNetcdf || typeName(attribute.type) === "text"),
    async steps(root, context) {
      if (isNetcdf) await honourDefaultFill(root, context.signal);
      const { derive, place } = stepsFromFits(root, { isCf: isNetcdf, coordinates });
      return [
        ...derive,
        step(origin, { format: variant }),
        ...(await cfSteps(root, { order: "little", isNetcdf }, context)),
        ...(isNetcdf ? netcdf4Steps(root, level !== undefined, place) : [...place, ...hdf5Steps()]),
        step(attributeValues, {
          encode: (_owner, name, attribute) => encodeAttribute(name, attribute, variant),
        }),
        step(attributeNames, {
          ignoresCase: false,
          reserved: residueName,
          legal: ({ node, variable }, name) =>
            legalAttributeName(
              name,
              node.attributes.get(name)?.value,
              variant,
              variable !== undefined && isCoordinate(variable, variant),
            ),
        }),
        reportUnwritten(variant, root),
        announceUnordered,
        ...(level ? [announceUncompressed] : []),
      ];
    },
    async write(dataset, sink, options) {
      await writeHdf5(dataset, sink, {
        ...options,
        variant,
        compress: level ? `deflate:${level}` : undefined,
      });
      return variant;
    },
  };
}
