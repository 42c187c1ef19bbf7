// Archives name their files by time: yyyymmdd/hhmmss.mdv, or for forecasts yyyymmdd/g_hhmmss/f_llllllll.mdv.
import { listFolder, UnsupportedError, UsageError } from "@sciconv/model/internal";
import type { Times } from "./times.ts";

/** A file that `findMdv` found, with the times that its name gives. */
export interface MdvEntry {
  readonly path: string;
  /** When the data is valid. */
  readonly time: Date;
  /** For a forecast: when it was made. */
  readonly generated?: Date;
  /** For a forecast: the seconds from `generated` to `time`. */
  readonly lead?: number;
}

/** Which files `findMdv` lists. Default: all. */
export interface FindMdvOptions {
  /** The earliest and latest valid times wanted, inclusive. */
  readonly from?: Date;
  readonly to?: Date;
  /** Keep only the file that is valid closest to this time; of several forecasts, the latest. */
  readonly nearest?: Date;
  readonly signal?: AbortSignal;
}

const FILE = /(?:^|\/)(\d{8})[/_](?:(\d{6})|g_(\d{6})[/_]f_(\d{8}))\.mdv(?:\.gz|\.bz2)?$/;
/** A year, a day or a model run, below the folders that it may be in. */
const FOLDER = /^(?:\d{4}|(?:\d{4}\/)?(\d{8})(?:\/g_\d{6})?)$/;
const LAST_SECOND = Date.UTC(10000, 0) / 1000;
const MAX_LEAD = 99_999_999;

function stamp(date: Date): [day: string, time: string] {
  const [day, time] = date.toISOString().replace(/[-:]/g, "").split(/[T.]/);
  return [day, time];
}

/** Undefined for digits that are no date. */
function dateOf(day: string, time: string): Date | undefined {
  const date = new Date(`${day}${time}`.replace(/(....)(..)(..)(..)(..)(..)/, "$1-$2-$3T$4:$5:$6Z"));
  return !Number.isNaN(date.getTime()) && stamp(date).join("") === day + time ? date : undefined;
}

/** Where a file with these times goes, below the top of a tree. */
export function pathInTree({ valid, generated, lead }: Times): string {
  if (!(valid >= -(2 ** 31) && valid < LAST_SECOND))
    throw new UnsupportedError(`no file can be named for ${valid} s after 1970`, {
      hint: "Use --slice to pick other times.",
    });
  if (generated === undefined || lead !== valid - generated || lead > MAX_LEAD)
    return `${stamp(new Date(valid * 1000)).join("/")}.mdv`;
  return `${stamp(new Date(generated * 1000)).join("/g_")}/f_${String(lead).padStart(8, "0")}.mdv`;
}

function entryOf(path: string, relative: string): MdvEntry | undefined {
  const [, day, time, run, lead] = FILE.exec(relative) ?? [];
  const date = day ? dateOf(day, time ?? run) : undefined;
  if (!date || time) return date && { path, time: date };
  return { path, time: new Date(date.getTime() + Number(lead) * 1000), generated: date, lead: Number(lead) };
}

/** The MDV files in a tree, in order of valid time, going by their names alone. Node only. */
export async function findMdv(folder: string | URL, options: FindMdvOptions = {}): Promise<MdvEntry[]> {
  const { from, to, nearest, signal } = options;
  for (const [name, date] of Object.entries({ from, to, nearest })) {
    if (date !== undefined && !(date instanceof Date && Number.isFinite(date.getTime())))
      throw new UsageError(`${name} must be a valid Date`);
  }
  const found: MdvEntry[] = [];
  const visit = async (location: string | URL, above: string): Promise<void> => {
    signal?.throwIfAborted();
    for (const { name, path, isFolder } of await listFolder(location)) {
      const relative = above + name;
      const entry = isFolder ? undefined : entryOf(path, relative);
      if (entry && !(from && entry.time < from) && !(to && entry.time > to)) found.push(entry);
      const [known, day] = (isFolder && FOLDER.exec(relative)) || [];
      // An earlier day may hold a forecast for a later one, but never the reverse.
      if (known && !(to && day && (dateOf(day, "000000") ?? to) > to)) await visit(path, `${relative}/`);
    }
  };
  await visit(folder, "");
  found.sort(
    (a, b) => Number(a.time) - Number(b.time) || (b.lead ?? 0) - (a.lead ?? 0) || (a.path < b.path ? -1 : 1),
  );
  if (!nearest || found.length === 0) return found;
  const distance = ({ time }: MdvEntry): number => Math.abs(Number(time) - Number(nearest));
  return [found.reduce((best, entry) => (distance(entry) <= distance(best) ? entry : best))];
}
