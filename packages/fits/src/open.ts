import { openWith } from "@sciconv/codecs";
import {
  type Attribute,
  type AttributeValue,
  createDataset,
  createGroup,
  createTable,
  createVariable,
  cutShort,
  DamagedInputError,
  type Dataset,
  type Dimension,
  decodeLatin1,
  type Group,
  type Input,
  Namespace,
  type OpenOptions,
  type OpenSource,
  type Origin,
  type Refusal,
  readUpTo,
  type Table,
  UnsupportedError,
  type Variable,
  WarningLog,
  wrongFormat,
} from "@sciconv/model/internal";
import { noteHeap } from "./bintable/heap-notes.ts";
import { readLayout } from "./bintable/layout.ts";
import { readTable } from "./bintable/read.ts";
import { nameHdus } from "./hdu/names.ts";
import type { HduKind, StoredHdu } from "./hdu/structure.ts";
import { walkHdus } from "./hdu/walk.ts";
import { readImage } from "./image/read.ts";
import { originOf } from "./notes.ts";

export interface FitsCard {
  /** For a HIERARCH card, the name after that word. */
  readonly keyword: string;
  /** A long string is whole. For COMMENT, HISTORY and other cards without a value, their text. */
  readonly value: AttributeValue;
  readonly comment: string;
}

export interface FitsHdu {
  /** 0 for the primary HDU. */
  readonly index: number;
  readonly kind: HduKind;
  /** The name of its variable, table or group in the dataset. */
  readonly name: string;
  /** Every card, in order. */
  readonly cards: readonly FitsCard[];
  /** For a tile-compressed HDU, the binary table that holds the tiles. */
  readonly storedTable?: Table;
}

export interface FitsFile extends Dataset {
  readonly format: "fits";
  readonly hdus: readonly FitsHdu[];
}

export function isFits(head: Uint8Array): boolean {
  return /^SIMPLE {2}=/.test(decodeLatin1(head.subarray(0, 9)));
}

/**
 * Opens a FITS file, gzipped or not. Only the headers are read.
 *
 * The primary header gives the root's attributes and the primary array the variable `PRIMARY`. An image
 * extension is a variable, a binary table a table, and an extension without data a group.
 */
export function openFits(input: Input, options: OpenOptions = {}): Promise<FitsFile> {
  return openWith(input, options.signal, (source) => readFits(source, options.signal));
}

/** The root group, as the HDUs are added to it. */
class Contents {
  readonly dimensions: Dimension[] = [];
  readonly variables: Variable[] = [];
  readonly tables: Table[] = [];
  readonly groups: Group[] = [];
  readonly attributes = new Map<string, Attribute>();
  readonly refused: Refusal[] = [];
  readonly names = new Namespace();
  readonly log = new WarningLog();
  origin: Origin | undefined;
}

function addImage(hdu: StoredHdu, name: string, contents: Contents, warn: (message: string) => void): void {
  const attributes = new Map<string, Attribute>();
  const image = readImage(hdu, name, attributes, contents.names);
  const primary = hdu.index === 0;
  const origin = originOf(hdu, warn);
  hdu.header.distribute(primary ? contents.attributes : attributes);
  if (primary) contents.origin = origin;
  if (image) {
    contents.dimensions.push(...image.dimensions);
    contents.variables.push(createVariable({ ...image, origin: primary ? undefined : origin }));
  } else if (!primary) {
    contents.groups.push(
      createGroup({ name, attributes, origin, dimensions: [], variables: [], tables: [], groups: [] }),
    );
  }
}

function binaryTable(hdu: StoredHdu, name: string, log: WarningLog, warn: (message: string) => void): Table {
  const layout = readLayout(hdu);
  const parts = readTable(layout, name, log);
  const origin = originOf(hdu, warn, async (signal) => ({
    columns: parts.columns.map((column) => column.name),
    heap: await noteHeap(layout, warn, signal),
  }));
  return createTable({ ...parts, origin });
}

function unsupported({ kind, header, source }: StoredHdu): UnsupportedError {
  const what: Partial<Record<HduKind, string>> = {
    "ascii-table": "an ASCII table",
    "random-groups": "random groups",
    "compressed-image": `a tile-compressed image (${header.text("ZCMPTYPE")})`,
    "compressed-table": "a tile-compressed table",
  };
  const reason = `sciconv cannot read ${what[kind] ?? `an extension of type ${header.text("XTENSION")}`}`;
  return new UnsupportedError(reason, { file: source.name, place: header.place });
}

function addHdu(hdu: StoredHdu, name: string, contents: Contents): FitsHdu {
  const { index, kind, header, source } = hdu;
  const path = `/${name}`;
  const warn = (message: string): void => contents.log.add(index ? path : "/", message);
  const end = hdu.dataOffset + hdu.dataBytes;
  let storedTable: Table | undefined;
  if (hdu.dataBytes > 0 && end > source.size) {
    contents.refused.push({
      path,
      error: cutShort(end, source.size, { file: source.name, place: header.place }),
    });
  }
  try {
    if (kind === "image") addImage(hdu, name, contents, warn);
    else if (kind === "binary-table") contents.tables.push(binaryTable(hdu, name, contents.log, warn));
    else {
      if (kind.startsWith("compressed")) storedTable = binaryTable(hdu, name, contents.log, warn);
      contents.refused.push({ path, error: unsupported(hdu) });
    }
  } catch (error) {
    if (!(error instanceof DamagedInputError)) throw error;
    contents.refused.push({ path, error });
  }
  header.oddities.forEach(warn);
  const cards = header.cards.map(({ keyword, attribute, comment }) => ({
    keyword,
    value: attribute.value,
    comment,
  }));
  return { index, kind, name, cards, storedTable };
}

export async function readFits(source: OpenSource, signal?: AbortSignal): Promise<FitsFile> {
  if (!isFits(await readUpTo(source, 0, 9, signal))) throw await wrongFormat(source, "a FITS file");
  const contents = new Contents();
  const walk = await walkHdus(source, contents.log, signal);
  const names = nameHdus(walk.hdus, contents.names, contents.log);
  const hdus = walk.hdus.map((hdu, index) => addHdu(hdu, names[index], contents));
  const { dimensions, variables, tables, groups, attributes, origin } = contents;
  const dataset = createDataset({
    dimensions,
    variables,
    tables,
    groups,
    attributes,
    origin,
    file: source.name,
    warnings: contents.log.entries,
    refused: walk.broken ? [...contents.refused, walk.broken] : contents.refused,
    close: () => source.close(),
  });
  return { ...dataset, format: "fits", hdus };
}
