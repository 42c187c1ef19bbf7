// HDF5 has no rules beyond being readable, so a file is checked by reading all of it, checksums included.
import {
  type ArrayData,
  claimedBytes,
  type FindingLog,
  type Group,
  guardOf,
  type OpenOptions,
  type OpenSource,
  SciconvError,
  Surveyor,
  setGuard,
  withRemedy,
} from "@sciconv/model/internal";
import type { Hdf5Variant } from "./netcdf4.ts";
import { readHdf5 } from "./open.ts";

const CLAUSE = "HDF5 File Format Specification 3.0";

function* arraysOf(group: Group, path: string): Generator<[path: string, arrays: readonly ArrayData[]]> {
  for (const variable of group.variables) yield [`${path}/${variable.name}`, [variable]];
  for (const table of group.tables) yield [`${path}/${table.name}`, table.columns];
  for (const child of group.groups) yield* arraysOf(child, `${path}/${child.name}`);
}

/** Returns the variant, if the file opens. */
export async function validateHdf5(
  source: OpenSource,
  log: FindingLog,
  options: OpenOptions,
): Promise<Hdf5Variant | undefined> {
  const add = (severity: "error" | "warning", path: string, message: string, offset?: number): void =>
    log.add({ severity, place: path === "/" ? {} : { variable: path }, offset, clause: CLAUSE, message });
  const addError = (path: string, error: unknown): undefined => {
    if (!(error instanceof SciconvError) || error.code === "io") throw error;
    if (error.code === "damaged") add("error", path, error.reason, error.offset);
    else if (error.code === "unsupported") add("warning", path, `not checked: ${withRemedy(error)}`);
  };
  // The caller closes the source.
  const guard = guardOf(source);
  const file = await readHdf5(
    setGuard({ ...source, size: source.size, close: async () => {} }, guard),
    options,
  ).catch((error: unknown) => {
    if (error instanceof SciconvError && error.code === "unsupported") throw error;
    return addError("/", error);
  });
  if (!file) return undefined;
  const refused = new Set(file.refused.map(({ path }) => path));
  for (const { path, error } of file.refused) addError(path, error);
  const survey = new Surveyor(options.signal);
  const read = async (arrays: readonly ArrayData[]): Promise<void> => {
    guard.unpack(claimedBytes(arrays));
    await Promise.all(arrays.map((array) => survey.elements(array, () => {})));
  };
  try {
    for (const [path, arrays] of arraysOf(file, ""))
      if (!refused.has(path)) await read(arrays).catch((error: unknown) => addError(path, error));
  } finally {
    await file.close();
  }
  for (const { path, message } of file.warnings) if (!refused.has(path)) add("warning", path, message);
  return file.format;
}
