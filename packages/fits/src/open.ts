import { openWith } from "@sciconv/codecs";
import {
  createDataset,
  createTable,
  type Dataset,
  decodeLatin1,
  guardOf,
  type Input,
  type OpenOptions,
  type OpenSource,
  readUpTo,
  type Table,
  WarningLog,
  wrongFormat,
} from "@sciconv/model/internal";
import { readTable } from "./bintable/read.ts";
import { Contents } from "./contents.ts";
import { type ForeignFile, foreignFiles } from "./conventions/foreign.ts";
import { membersOf } from "./conventions/grouping.ts";
import { cellValue, columnNamed, keywordValue } from "./conventions/keywords.ts";
import { nameHdus } from "./hdu/names.ts";
import type { StoredHdu } from "./hdu/structure.ts";
import type { FitsHdu } from "./hdu/view.ts";
import { walkHdus } from "./hdu/walk.ts";
import { countSpare } from "./header/card.ts";
import { bytesVariable, SPECIAL_RECORDS } from "./raw/extension.ts";
import { type ExpandedHdu, expandHdu } from "./tiles/expand.ts";

/** A FITS file: a dataset, with the HDUs and cards behind it. */
export interface FitsFile extends Dataset {
  readonly format: "fits";
  /** In the file's order. */
  readonly hdus: readonly FitsHdu[];
  /** The files wrapped in FOREIGN extensions. */
  readonly foreignFiles: readonly ForeignFile[];
}

export function isFits(head: Uint8Array): boolean {
  return /^SIMPLE {2}=/.test(decodeLatin1(head.subarray(0, 9)));
}

/**
 * Opens a FITS file, also inside gzip or bzip2. Only the headers are read.
 *
 * The primary header gives the root's attributes, and its array or random groups are named `PRIMARY`. An
 * extension is a variable, a table or, without data, a group. Tile-compressed HDUs look like plain ones.
 */
export function openFits(input: Input, options: OpenOptions = {}): Promise<FitsFile> {
  return openWith(input, options, (source) => readFits(source, options.signal));
}

/** `logical` are the HDUs of the file as it would be uncompressed, the primary one first. */
function viewOf(
  stored: StoredHdu,
  hdu: ExpandedHdu,
  name: string,
  table: Table | undefined,
  logical: readonly ExpandedHdu[],
): FitsHdu {
  const { index, kind, header } = stored;
  const keyword: FitsHdu["keyword"] = (key) =>
    keywordValue(hdu.header, hdu.primary ? undefined : logical[0].header, key);
  let cards: FitsHdu["cards"] | undefined;
  const tiles = kind === "compressed-image" ? hdu.tiles : undefined;
  return {
    index,
    kind,
    name,
    get cards() {
      cards ??= header.cards.map((card) => ({
        keyword: card.keyword,
        value: card.attribute.value,
        comment: card.comment,
      }));
      return cards;
    },
    spareCards: countSpare(header.cards.map(({ image }) => image)),
    storedTable: tiles && createTable(readTable(tiles, name, new WarningLog())),
    keyword,
    async keywordAt(key, row) {
      const column = columnNamed(table, key);
      return column ? cellValue(column, row) : keyword(key);
    },
    members: async () =>
      table && String(keyword("EXTNAME")).toUpperCase() === "GROUPING" ? membersOf(table, logical) : [],
  };
}

export function readFits(source: OpenSource, signal?: AbortSignal): Promise<FitsFile> {
  return readInto(new Contents(), source, signal);
}

export async function readInto(
  contents: Contents,
  source: OpenSource,
  signal?: AbortSignal,
): Promise<FitsFile> {
  if (!isFits(await readUpTo(source, 0, 9, signal))) throw await wrongFormat(source, "a FITS file");
  const walk = await walkHdus(source, contents.log, signal);
  if (walk.specialRecords !== undefined) contents.names.reserve(SPECIAL_RECORDS);
  const expanded = walk.hdus.map((hdu) =>
    contents.attempt(hdu.index, `HDU${hdu.index}`, () => expandHdu(hdu, walk.hdus[0])),
  );
  const all = walk.hdus.map((hdu, index) => expanded[index] ?? { ...hdu, primary: false });
  // A compressed primary array comes after an empty HDU, and takes its place.
  const skipped = all[1]?.primary ? 1 : 0;
  const logical = all.slice(skipped);
  const names = nameHdus(logical, contents.names, contents.log);
  const hdus = walk.hdus.map((stored, index) => {
    const name = names[Math.max(0, index - skipped)];
    const table = index >= skipped && expanded[index] ? contents.add(all[index], name) : undefined;
    return viewOf(stored, all[index], name, table, logical);
  });
  const { specialRecords: start } = walk;
  if (start !== undefined)
    contents.addVariable(bytesVariable(source, start, source.size - start, SPECIAL_RECORDS, contents.names));
  const { dimensions, variables, tables, groups, attributes, origin } = contents;
  const dataset = createDataset({
    dimensions,
    variables,
    tables,
    groups,
    attributes,
    origin,
    file: source.name,
    guard: guardOf(source),
    warnings: contents.log.entries,
    refused: walk.broken ? [...contents.refused, walk.broken] : contents.refused,
    close: () => source.close(),
  });
  return { ...dataset, format: "fits", hdus, foreignFiles: foreignFiles(variables) };
}
