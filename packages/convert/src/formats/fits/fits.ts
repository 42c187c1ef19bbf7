// What FITS lacks, and the passes that make up for it.

import {
  checkFitsOptions,
  FITS_ORIGIN,
  type FitsOptions,
  isFits,
  isShifted,
  itemCodeOf,
  kindAfterOffset,
  MAX_COLUMNS,
  PRIMARY,
  type Recalled,
  readFits,
  recall,
  writeFits,
} from "@sciconv/fits/internal";
import { isInteger, missingMarkers, type NumericKind, scalarsOf } from "@sciconv/model/internal";
import { type Field, type Node, ownersOf, type Scope, type Site } from "../../draft.ts";
import type { ConvertOptions } from "../../options.ts";
import { attributeNames } from "../../passes/attributes/attribute-names.ts";
import { attributeValues } from "../../passes/attributes/attribute-values.ts";
import { hoist } from "../../passes/attributes/hoist.ts";
import { fillType } from "../../passes/missing/fill-type.ts";
import { oneMarker } from "../../passes/missing/one-marker.ts";
import { packingAside } from "../../passes/missing/packing-aside.ts";
import { storedLimits } from "../../passes/missing/stored-limits.ts";
import { type Context, type Step, step } from "../../passes/pass.ts";
import { axes } from "../../passes/structure/axes.ts";
import { flatten } from "../../passes/structure/flatten.ts";
import { fold } from "../../passes/structure/fold.ts";
import { legalNames } from "../../passes/structure/names.ts";
import { origin } from "../../passes/structure/origin.ts";
import { tabulate } from "../../passes/structure/tabulate.ts";
import { numericKindOf, widerKind } from "../../passes/types/cast.ts";
import { characters } from "../../passes/types/characters.ts";
import { compound } from "../../passes/types/compound.ts";
import { flags } from "../../passes/types/flags.ts";
import { parts } from "../../passes/types/parts.ts";
import { ragged } from "../../passes/types/ragged.ts";
import { retype } from "../../passes/types/retype.ts";
import { textWidth } from "../../passes/types/text-width.ts";
import { trailingBlanks } from "../../passes/types/trailing-blanks.ts";
import { watchDefaultFill } from "../../passes/watch.ts";
import type { Format } from "../format.ts";
import { chooseGrids, foldCell, isTextGrid } from "./grids.ts";
import { Keywords, RESIDUE_KEYWORD } from "./keywords.ts";
import { stepsToFits } from "./meaning.ts";
import { announceCompression, watchText } from "./warnings.ts";

/**
 * An offset cannot mean both "unsigned" and packing, so packed integers that would need it are widened. So are
 * lists and those with missing values: with the offset, astropy gives or masks the wrong numbers, or fails.
 */
function replacementTypes(
  { attributes, type }: Field,
  kind: NumericKind,
  cameFromFits: boolean,
): NumericKind[] {
  const [scale = 1] = scalarsOf(attributes.get("scale_factor"));
  const [offset = 0] = scalarsOf(attributes.get("add_offset"));
  const packed = Number(scale) !== 1 || Number(offset) !== 0;
  const misread = type.kind === "ragged" || missingMarkers(attributes, kind).length > 0;
  const marked = !cameFromFits && widerKind(kind) !== undefined && misread;
  const fits = (candidate: NumericKind): boolean => {
    if (!isInteger(candidate)) return candidate !== "float16";
    return isShifted(candidate)
      ? !packed && !marked
      : kindAfterOffset(candidate, scale, offset) === candidate;
  };
  if (fits(kind)) return [];
  const wider: NumericKind[] = [widerKind(kind) ?? "int64", "float64"];
  return wider.filter(fits);
}

/**
 * CFITSIO misreads a column with no list per row (`0PJ`), and astropy lists of uint64, which cannot be widened.
 * Only those that came from FITS stay so.
 */
function holdsLists(variable: Field, scope: Scope): boolean {
  const misread = variable.dimensions.length !== 1 || numericKindOf(variable) === "uint64";
  return itemCodeOf(variable) !== undefined && (!misread || scope.origin?.format === FITS_ORIGIN);
}

/** A table whose columns will all stay columns, or a group that is only a header. */
function isHdu(scope: Scope): boolean {
  if (!scope.rows) return scope.variables.length + scope.children.length + scope.dimensions.length === 0;
  const columns = scope.variables.flatMap((variable) => (variable.type.kind === "compound" ? [] : variable));
  const staysColumn = (variable: Field): boolean =>
    variable.type.kind !== "ragged" || holdsLists(variable, scope);
  return (
    columns.length === scope.variables.length && columns.length <= MAX_COLUMNS && columns.every(staysColumn)
  );
}

async function stepsFor(root: Scope, context: Context): Promise<(Step | Step[])[]> {
  const recalled = new Map<Node, Recalled>();
  for (const { node, path } of ownersOf(root)) {
    const notes = await recall(node.origin, context.signal);
    if (notes) recalled.set(node, notes);
    if (notes !== null) continue;
    context.report("warning", path, "the residue's notes on its FITS header are damaged, and are ignored");
    node.origin = undefined;
  }
  const keywords = new Keywords(root, recalled);
  const candidates = ({ variable, scope }: Site, kind: NumericKind): NumericKind[] =>
    replacementTypes(variable, kind, keywords.cameFromFits(variable, scope));
  return [
    step(origin, { format: FITS_ORIGIN }),
    step(flatten, { keeps: isHdu }),
    [step(compound, undefined), step(ragged, { holds: holdsLists, legalName: (name) => name })],
    step(parts, ["opaque"]),
    step(flags, ["enum"]),
    step(textWidth, {
      holds: (variable, scope) => holdsLists(variable, scope) && keywords.cameFromFits(variable, scope),
    }),
    step(trailingBlanks, undefined),
    step(characters, undefined),
    watchText((variable, scope) => keywords.cameFromFits(variable, scope)),
    step(fillType, undefined),
    watchDefaultFill(),
    step(packingAside, candidates),
    step(retype, { candidates, hint: "Use --lossy to round them." }),
    step(storedLimits, { exempt: (site) => keywords.hadLimits(site) }),
    step(oneMarker, { exempt: (site) => keywords.hadLimits(site) }),
    step(tabulate, {
      maxColumns: MAX_COLUMNS,
      grids: chooseGrids,
      isCell: isTextGrid,
      leads: (variable) => variable.name === PRIMARY && !recalled.has(root),
    }),
    ...stepsToFits(root),
    step(fold, foldCell),
    step(legalNames, { ignoresCase: true, node: (node, scope) => keywords.objectName(node, scope) }),
    step(axes, undefined),
    step(hoist, { stays: (site, name) => keywords.stays(site, name) }),
    step(attributeNames, {
      ignoresCase: true,
      reserved: RESIDUE_KEYWORD,
      legal: (owner, name) => keywords.keyword(owner, name),
    }),
    step(attributeValues, { encode: (owner, name, attribute) => keywords.encode(owner, name, attribute) }),
  ];
}

/** `checkOptions` refuses the methods of other formats. */
function fitsOptions({ compress, quantize, tile, checksum }: ConvertOptions): FitsOptions {
  return { compress: compress as FitsOptions["compress"], quantize, tile, checksum };
}

export const fits: Format = {
  names: ["fits"],
  extensions: { ".fits": {}, ".fit": {}, ".fts": {}, ".fz": { compress: "rice" } },
  options: ["compress", "quantize", "tile", "checksum"],
  checkOptions: (options) => checkFitsOptions(fitsOptions(options)),
  residueName: RESIDUE_KEYWORD,
  profiles: ["gbt37846", "japan1993"],
  identify: (head) => (isFits(head) ? "fits" : undefined),
  open: readFits,
  async validate(source, _name, log, { profile, signal }) {
    const { validateFits } = await import("@sciconv/fits/validate");
    await validateFits(source, log, profile, signal);
  },
  target: async (given) => ({
    label: "FITS",
    steps: async (root, context) => [
      ...(await stepsFor(root, context)),
      announceCompression(fitsOptions(given)),
    ],
    async write(dataset, sink, options) {
      await writeFits(dataset, sink, { ...options, ...fitsOptions(given) });
      return "fits";
    },
  }),
};
