import type { Attributes } from "./attribute.ts";
import { inFile, type SciconvError } from "./errors.ts";
import { allVariables, createGroup, type Group, type GroupParts } from "./group.ts";
import { type ByteSink, type Output, type WriteOptions, withOutput } from "./io/sink.ts";
import { checkClaims } from "./limits/expansion.ts";
import { type Guard, setGuard } from "./limits/guard.ts";
import type { Storage } from "./storage.ts";
import type { DataType } from "./types.ts";

/** Something odd about one object. */
export interface Warning {
  /** Such as `/EVENTS/TIME`; `/` is the file as a whole. */
  readonly path: string;
  readonly message: string;
  /** Bytes of the file that may mean something are not in the dataset. */
  readonly omits?: boolean;
}

/** A part of a file whose values cannot be read, in full or at all. The rest of the file still can. */
export interface Refusal {
  readonly path: string;
  readonly error: SciconvError;
  /** It is not in the dataset, and what is there is whole without it: a damaged record, say. */
  readonly skipped?: boolean;
}

/** A further name for an object, which may be in another file or nowhere. */
export interface Link {
  /** The link's own name. */
  readonly path: string;
  readonly kind: "hard" | "soft" | "external";
  /** The path that it leads to, in `file` if it is external. */
  readonly target: string;
  readonly file?: string;
  /** The dataset has the object under this name too. It lacks those that dangle, loop or are in a file not opened. */
  readonly followed: boolean;
}

/** A type that the file stores under a name of its own. */
export interface NamedType {
  readonly path: string;
  readonly type: DataType;
  readonly attributes: Attributes;
}

/** The root group of a file, or of data built in memory. */
export interface Dataset extends Group {
  /** The format it was read from, such as `fits` or `cdf2`; undefined for built data. */
  readonly format: string | undefined;
  /** What errors call the file. */
  readonly file: string | undefined;
  /** Oddities met so far. Reading values can add to them. */
  readonly warnings: readonly Warning[];
  /** The parts of the file that cannot be read. */
  readonly refused: readonly Refusal[];
  /** The further names of objects, in the formats that have them. */
  readonly links?: readonly Link[];
  /** The named types, in the formats that have them. */
  readonly types?: readonly NamedType[];
  /** The compression around the whole file, if `open` removed one. */
  readonly storage?: Storage;
  /** The limits that it was opened with. Not a stable interface. */
  readonly guard?: Guard;
  /** Releases the file, if it was opened by path, by URL or from a stream. */
  close(): Promise<void>;
}

type DatasetParts = Omit<GroupParts, "name"> & Partial<Omit<Dataset, keyof Group>>;

function guardVariables(root: Group, guard: Guard, file: string | undefined): void {
  for (const { name, shape, reader } of allVariables(root)) {
    guard.check("rank", shape.length, `it has ${shape.length} dimensions`, {
      file,
      place: `variable ${name}`,
    });
    setGuard(reader, guard);
  }
}

export function createDataset(parts: DatasetParts): Dataset {
  const root = createGroup({ ...parts, name: "" });
  if (parts.guard) guardVariables(root, parts.guard, parts.file);
  // An object that is too damaged to be listed must not pass for one that was never there.
  const orRefusal =
    <T>(find: (path: string) => T) =>
    (path: string): T => {
      try {
        return find(path);
      } catch (error) {
        const within = `/${path}/`.replace(/^\/\//, "/");
        throw (
          parts.refused?.find(
            (refusal) => refusal.error.code === "damaged" && within.startsWith(`${refusal.path}/`),
          )?.error ?? error
        );
      }
    };
  return {
    ...root,
    variable: orRefusal(root.variable),
    table: orRefusal(root.table),
    group: orRefusal(root.group),
    format: parts.format,
    file: parts.file,
    warnings: parts.warnings ?? [],
    refused: parts.refused ?? [],
    close: parts.close ?? (async () => {}),
  };
}

/** The files that its values come from, which no output may replace. */
export function inputsOf({ file, guard }: Dataset): string[] {
  return [...(file === undefined ? [] : [file]), ...(guard?.otherFiles ?? [])];
}

/** Runs a format's writer on the output, and names the dataset's file in its errors. */
export async function writeDataset(
  dataset: Dataset,
  output: Output,
  options: WriteOptions,
  write: (sink: ByteSink) => Promise<void>,
): Promise<void> {
  // A refused part would be dropped in silence.
  if (dataset.refused.length > 0) throw dataset.refused[0].error;
  checkClaims(dataset.guard, allVariables(dataset), dataset.file);
  try {
    await withOutput(output, { ...options, inputs: inputsOf(dataset) }, write);
  } catch (error) {
    throw inFile(error, dataset.file);
  }
}

/** Collects warnings, each only once. */
export class WarningLog {
  readonly entries: Warning[] = [];
  readonly #seen = new Set<string>();

  add(path: string, message: string, omits = false): void {
    const key = `${path}\0${message}`;
    if (!this.#seen.has(key)) this.entries.push({ path, message, ...(omits && { omits }) });
    this.#seen.add(key);
  }
}
