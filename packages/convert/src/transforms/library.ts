// The transforms as functions from one dataset to another. They edit metadata, and wrap what reads the values.
import {
  createDataset,
  type Dataset,
  inFile,
  type Refusal,
  Surveyor,
  UsageError,
  type Warning,
} from "@sciconv/model/internal";
import { readable, type Scope, sitesOf, toDataset } from "../draft.ts";
import { asLifted, lift } from "../lift.ts";
import { isDataset } from "../open.ts";
import { checkOptions } from "../options.ts";
import type { Context } from "../passes/pass.ts";
import type { AttributeEdits, Slice } from "./options.ts";
import { rename as renameIn } from "./rename.ts";
import { matching, selectedRefusals, select as selectIn } from "./select.ts";
import { setAttributes as setAttributesIn } from "./set-attributes.ts";
import { slice as sliceIn } from "./slice.ts";
import { unpack as unpackIn } from "./unpack.ts";

interface Editing extends Context {
  /** An edit may leave some out, or move them. */
  refused: readonly Refusal[];
}

async function edited(source: Dataset, edit: (root: Scope, context: Editing) => void): Promise<Dataset> {
  if (!isDataset(source))
    throw new UsageError("a transform takes a dataset", {
      hint: "Await open(), or another transform, first.",
    });
  const warnings: Warning[] = [];
  const context: Editing = {
    refused: source.refused,
    signal: undefined,
    survey: new Surveyor(undefined),
    report: (_kind, path, message) => void warnings.push({ path: readable(path), message }),
  };
  try {
    const root = await lift(source, context);
    edit(root, context);
    const { refused } = context;
    const { file, format, guard } = source;
    const result: Dataset = {
      ...createDataset({ ...toDataset(root, file), format, guard, refused, close: () => source.close() }),
      // Reading values can add to those of the source.
      get warnings() {
        return [...source.warnings, ...warnings];
      },
    };
    return asLifted(result, root);
  } catch (error) {
    throw inFile(error, source.file);
  }
}

function checkRecord(value: unknown, what: string): void {
  if (typeof value !== "object" || value === null || Symbol.iterator in value)
    throw new UsageError(`${what} must be given as a plain object`);
}

/** Keeps the variables, tables and groups that match one of the patterns, with their coordinates. */
export function select(dataset: Dataset, patterns: readonly string[]): Promise<Dataset> {
  return edited(dataset, (root, context) => {
    checkOptions({ select: patterns ?? null });
    selectIn(root, patterns);
    context.refused = selectedRefusals(dataset.refused, patterns, root);
  });
}

/** Keeps part of some dimensions. Coordinates, FITS world coordinates and MDV's geometry follow. */
export function slice(dataset: Dataset, slices: Readonly<Record<string, Slice>>): Promise<Dataset> {
  return edited(dataset, (root, context) => {
    checkOptions({ slice: slices ?? null });
    sliceIn(root, slices, context);
  });
}

/** Renames variables, dimensions, tables and groups, each given by its name or path. */
export function rename(dataset: Dataset, names: Readonly<Record<string, string>>): Promise<Dataset> {
  return edited(dataset, (root, context) => {
    checkRecord(names, "the names");
    const moved = renameIn(root, names);
    context.refused = dataset.refused.map((refusal) => ({ ...refusal, path: moved(refusal.path) }));
  });
}

/** Sets attributes, or deletes those that are given as `undefined`. `/` is the file as a whole. */
export function setAttributes(dataset: Dataset, edits: AttributeEdits): Promise<Dataset> {
  return edited(dataset, (root) => {
    checkRecord(edits, "the attributes");
    for (const [key, attributes] of Object.entries(edits))
      checkRecord(attributes, `the attributes of ${key}`);
    setAttributesIn(root, edits);
  });
}

/** Gives packed variables their physical values, as float64 with NaN for missing ones. Default: all of them. */
export function unpack(dataset: Dataset, patterns?: readonly string[]): Promise<Dataset> {
  return edited(dataset, (root, context) => {
    checkOptions({ select: patterns });
    unpackIn(patterns ? matching(root, patterns).sites : sitesOf(root), context);
  });
}
