// Checks a file against FITS 4.0, one HDU at a time.
import {
  DamagedInputError,
  type FindingLog,
  guardOf,
  type OpenSource,
  setGuard,
} from "@sciconv/model/internal";
import { inBlocks, readHeader } from "../header/read.ts";
import { checkCompression } from "./compression.ts";
import { type Examination, Hdu } from "./hdu.ts";
import { checkDates } from "./header/dates.ts";
import { checkMandatory, checkRepeats } from "./header/mandatory.ts";
import { checkReserved } from "./header/reserved.ts";
import { checkSyntax } from "./header/syntax.ts";
import { checkValues } from "./header/values.ts";
import { checkWcs } from "./header/wcs.ts";
import { checkExtent, checkSums, checkWhatFollows } from "./integrity.ts";
import { gbt37846 } from "./profiles/gbt37846.ts";
import { japan1993 } from "./profiles/japan1993.ts";
import type { Profile } from "./profiles/profile.ts";
import { must, should, TOLERATED } from "./rules.ts";
import { checkColumnKeywords } from "./table/column-keywords.ts";
import { checkColumns } from "./table/columns.ts";
import { checkRows } from "./table/data.ts";
import { checkTiles } from "./tiles.ts";

const PROFILES = { gbt37846, japan1993 } satisfies Record<string, Profile>;

async function openHdu(file: Examination, index: number, offset: number): Promise<Hdu | undefined> {
  try {
    const { header, bytes } = await readHeader(file.source, offset, index, file.signal);
    return new Hdu(file, index, offset, header, bytes);
  } catch (error) {
    if (!(error instanceof DamagedInputError)) throw error;
    file.log.add({ ...must("3.3.1"), place: { hdu: index }, offset, message: error.reason });
    return undefined;
  }
}

/** `end` is undefined if the next HDU cannot be found. `decodable` is for tiles in a table without faults. */
async function checkHdu(hdu: Hdu): Promise<{ end?: number; decodable?: boolean }> {
  const { log } = hdu.file;
  await checkSyntax(hdu);
  const dataBytes = checkMandatory(hdu);
  for (const check of [checkRepeats, checkReserved, checkDates, checkValues, checkWcs]) check(hdu);
  const table = hdu.kind === "ascii-table" || hdu.kind === "binary-table" ? checkColumns(hdu) : undefined;
  if (table) checkColumnKeywords(hdu, table);
  const before = log.errors;
  if (table) checkCompression(hdu, table);
  const described = log.errors === before;
  if (dataBytes === undefined) {
    hdu.report(should("4.4.1"), "the size of the data is unknown, so the rest of the file was not checked");
    return {};
  }
  if (!(await checkExtent(hdu, dataBytes))) return {};
  await checkSums(hdu, dataBytes);
  if (table?.sound) await checkRows(hdu, table);
  return {
    end: hdu.dataOffset + inBlocks(dataBytes),
    decodable: hdu.compressed && table?.sound && described,
  };
}

function checkIdentity(hdu: Hdu, seen: Map<string, number>): void {
  const name = hdu.find("EXTNAME");
  if (!name?.text) return;
  const identity = [hdu.kind, hdu.number("EXTVER") ?? 1, hdu.number("EXTLEVEL") ?? 1, name.text].join();
  const twin = seen.get(identity);
  if (twin === undefined) seen.set(identity, hdu.index);
  else hdu.report(should("4.4.2.6"), `HDU ${twin} has the same type, name, version and level`, name);
}

export async function validateFits(
  source: OpenSource,
  log: FindingLog,
  profileName: keyof typeof PROFILES | undefined,
  signal?: AbortSignal,
): Promise<void> {
  const profile: Profile | undefined = profileName && PROFILES[profileName];
  const file: Examination = { source, log, signal, tolerances: { ...TOLERATED, ...profile?.forbids } };
  const identities = new Map<string, number>();
  const compressed: Hdu[] = [];
  const primary = await openHdu(file, 0, 0);
  for (let hdu = primary; primary && hdu; ) {
    const { end, decodable } = await checkHdu(hdu);
    checkIdentity(hdu, identities);
    profile?.check(hdu, primary);
    if (decodable) compressed.push(hdu);
    if (end === undefined || !(await checkWhatFollows(file, end, hdu.index))) break;
    hdu = await openHdu(file, hdu.index + 1, end);
  }
  // The reader goes through the same headers again, and they must not count twice.
  await checkTiles(setGuard(source, guardOf(source).renewed()), compressed, signal);
}
