// Some formats' notes refer to objects by name or path. They must follow, or a writer would take a renamed object for a new one.
import { DATAMAP_ORIGIN, loadNotes as datamapNotes } from "@sciconv/datamap/outline";
import { FITS_ORIGIN, recall } from "@sciconv/fits/internal";
import { loadNotes as hdf5Notes } from "@sciconv/hdf5/outline";
import { lazyOrigin, type Origin } from "@sciconv/model/internal";
import { type Node, type Scope, scopesOf } from "../draft.ts";

/** Gives the new name or path for an old one. */
export type Moved = (old: string) => string;

/** What a FITS card holds as it is. An object with any other name is written as if it were new. */
const FITS_NAME = /^(?! )[ -&(-~]{1,60}(?<! )$/;

/** Notes that are damaged stay as they are. */
function amended(
  origin: Origin,
  amend: (signal?: AbortSignal) => Promise<object | null | undefined>,
): Origin {
  return lazyOrigin(origin.format, async (signal) => {
    const [notes, changes] = [await origin.notes(signal), await amend(signal)];
    return changes ? Object.assign({}, notes, changes) : notes;
  });
}

function inHdf5(origin: Origin, variant: "hdf5" | "netcdf4", moved: Moved): Origin {
  return amended(origin, async (signal) => {
    const notes = await hdf5Notes(origin, variant, signal);
    // A link that was not followed is no object, and moves only with its group.
    const withGroup: Moved = (path) => path.replace(/^.*(?=\/)/s, moved);
    return (
      notes && {
        unfilled: notes.unfilled?.map(moved),
        traits: notes.traits?.map(([path, trait]) => [moved(path), trait]),
        links: notes.links?.map((link) => ({
          ...link,
          path: (link.followed ? moved : withGroup)(link.path),
          target: link.file === undefined ? moved(link.target) : link.target,
        })),
      }
    );
  });
}

function inDatamap(origin: Origin, column: Moved): Origin {
  return amended(origin, async (signal) => {
    const notes = await datamapNotes(origin, signal);
    if (!notes) return undefined;
    const [scalars, arrays] = [notes.scalars, notes.arrays].map((fields) =>
      fields.map(([name, type, more]) => {
        if (!more) return [column(name), type];
        const [types, shapes] = [more.types, more.shapes].map((helper) => helper && column(helper));
        return [
          column(name),
          type,
          { ...more, types, shapes, ...(column(name) !== name && { spelling: undefined }) },
        ];
      }),
    );
    const { order, time } = notes;
    return { scalars, arrays, order: order && column(order), time: time && [column(time[0]), time[1]] };
  });
}

function inFits(scope: Scope, names: ReadonlyMap<object, string>): void {
  const { origin, rows, variables, children } = scope;
  const renamed = (nodes: readonly Node[]): Node[] =>
    nodes.filter((node) => (names.get(node) ?? node.name) !== node.name);
  // A name that several HDUs or columns share is kept as an attribute, which would win.
  for (const hdu of renamed([...(rows ? [] : variables), ...children])) {
    if (hdu.origin?.format !== FITS_ORIGIN) continue;
    hdu.attributes.delete("EXTNAME");
    if (!FITS_NAME.test(names.get(hdu) ?? "")) hdu.origin = undefined;
  }
  if (!rows || origin?.format !== FITS_ORIGIN) return;
  for (const { attributes } of renamed(variables)) attributes.delete("TTYPE");
  const column = columnsOf(scope, names);
  scope.origin = amended(origin, async (signal) => {
    const columns = (await recall(origin, signal))?.columns;
    return (
      columns && {
        columns: columns.map((name) =>
          column(name) === name || FITS_NAME.test(column(name)) ? column(name) : "",
        ),
      }
    );
  });
}

function columnsOf({ variables }: Scope, names: ReadonlyMap<object, string>): Moved {
  const columns = new Map(variables.map((variable) => [variable.name, names.get(variable)]));
  return (name) => columns.get(name) ?? name;
}

/** Call it before the names change. `paths` is not asked until they have. */
export function renameInNotes(root: Scope, names: ReadonlyMap<object, string>, paths: Moved): void {
  for (const [, scope] of scopesOf(root)) inFits(scope, names);
  const { origin, children } = root;
  if (origin?.format === "hdf5" || origin?.format === "netcdf4")
    root.origin = inHdf5(origin, origin.format, paths);
  if (origin?.format === DATAMAP_ORIGIN && children[0])
    root.origin = inDatamap(origin, columnsOf(children[0], names));
}
