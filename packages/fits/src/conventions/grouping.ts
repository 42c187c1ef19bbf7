// The hierarchical grouping convention: a table named GROUPING lists the HDUs that belong together.
import { decode, scalarsOf, type Table } from "@sciconv/model/internal";
import type { Header } from "../header/header.ts";
import { columnNamed } from "./keywords.ts";

/** One row of a grouping table. */
export interface GroupMember {
  /** Its index in `hdus`; undefined if it is in another file, or no HDU matches. */
  readonly index: number | undefined;
  /** The other file that holds it, which is never opened. */
  readonly location: string | undefined;
}

interface Candidate {
  readonly header: Header;
  readonly index: number;
  readonly primary: boolean;
}

/** `hdus` are in the order that positions count them. */
export async function membersOf(table: Table, hdus: readonly Candidate[]): Promise<GroupMember[]> {
  const read = async (...names: string[]): Promise<ArrayLike<unknown>> => {
    const column = names.map((name) => columnNamed(table, name)).find(Boolean);
    const values = column && decode(column, await column.read());
    return values && "length" in values ? values : [];
  };
  const types = await read("MEMBER_XTENSION", "MEMBER_EXTENSION");
  const names = await read("MEMBER_NAME");
  const versions = await read("MEMBER_VERSION");
  const positions = await read("MEMBER_POSITION");
  const locations = await read("MEMBER_LOCATION");
  const upper = (value: unknown): string =>
    String(value ?? "")
      .trim()
      .toUpperCase();
  return Array.from({ length: table.rows.size }, (_, row): GroupMember => {
    const location = String(locations[row] ?? "").trim() || undefined;
    const matches = ({ header, primary }: Candidate): boolean => {
      const type = primary ? "PRIMARY" : upper(header.text("XTENSION"));
      const named = primary || upper(header.text("EXTNAME")) === upper(names[row]);
      const version = Number(scalarsOf(header.find("EXTVER")?.attribute)[0] ?? 1);
      return (
        (upper(types[row]) || (upper(names[row]) && type)) === type &&
        named &&
        version === (Number(versions[row]) || 1)
      );
    };
    // A reference survives reordering, and writers disagree on whether positions count from 0 or 1.
    const referred = hdus.filter(matches);
    const placed = hdus[Number(positions[row])];
    const found = referred.length
      ? (referred.find((hdu) => hdu === placed) ?? referred[0])
      : upper(names[row])
        ? undefined
        : placed;
    return { index: location ? undefined : found?.index, location };
  });
}
