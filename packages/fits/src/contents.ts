// Puts each HDU in its place in the root group.
import {
  type Attribute,
  type Box,
  createGroup,
  createTable,
  createVariable,
  cutShort,
  type Dimension,
  type Group,
  guardOf,
  isOverall,
  Namespace,
  type Origin,
  RECENT_TILE_BYTES,
  Recent,
  type Refusal,
  SciconvError,
  type Table,
  type TableParts,
  type Variable,
  type VariableParts,
  WarningLog,
} from "@sciconv/model/internal";
import { noteSpelling } from "./ascii/notes.ts";
import { readAsciiTable, readFields } from "./ascii/read.ts";
import { noteHeap } from "./bintable/heap-notes.ts";
import { readLayout } from "./bintable/layout.ts";
import { readTable } from "./bintable/read.ts";
import { readGroups } from "./groups/read.ts";
import { readImage } from "./image/read.ts";
import { type MoreNotes, originOf, type Warn } from "./notes.ts";
import { noteExtension, readExtension } from "./raw/extension.ts";

import type { ExpandedHdu } from "./tiles/expand.ts";
import { tiledImageReader } from "./tiles/image-read.ts";
import { imageStorage, tableStorage } from "./tiles/storage.ts";
import { tiledStorage } from "./tiles/table-read.ts";

export class Contents {
  readonly dimensions: Dimension[] = [];
  readonly variables: Variable[] = [];
  readonly tables: Table[] = [];
  readonly groups: Group[] = [];
  readonly attributes = new Map<string, Attribute>();
  readonly refused: Refusal[] = [];
  /** The first refusal of each HDU, by its index. */
  readonly faults = new Map<number, SciconvError>();
  readonly names = new Namespace();
  readonly log = new WarningLog();
  readonly #cache = new Recent<Box>(RECENT_TILE_BYTES);
  origin: Origin | undefined;

  /** An HDU that cannot be read is refused alone. */
  attempt<T>(index: number, name: string, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof SciconvError) || isOverall(error)) throw error;
      this.#refuse(index, name, error);
      return undefined;
    }
  }

  #refuse(index: number, name: string, error: SciconvError): void {
    this.refused.push({ path: `/${name}`, error });
    if (!this.faults.has(index)) this.faults.set(index, error);
  }

  /** Returns the HDU's table, if it has one. */
  add(hdu: ExpandedHdu, name: string): Table | undefined {
    const { source, header, dataOffset, dataBytes } = hdu.tiles?.hdu ?? hdu;
    const warn: Warn = (message, omits) => this.log.add(hdu.primary ? "/" : `/${name}`, message, omits);
    if (dataBytes > 0 && dataOffset + dataBytes > source.size) {
      const error = cutShort(dataOffset + dataBytes, source.size, { file: source.name, place: header.place });
      this.#refuse(hdu.index, name, error);
    }
    const parts = this.attempt(hdu.index, name, () => this.#read(hdu, name, warn));
    for (const oddity of hdu.header.oddities) warn(oddity);
    guardOf(source).take({ objects: parts?.columns.length }, { file: source.name, place: header.place });
    const table = parts && createTable(parts);
    if (table) this.tables.push(table);
    return table;
  }

  addVariable(parts: VariableParts): undefined {
    this.dimensions.push(...parts.dimensions);
    this.variables.push(createVariable(parts));
  }

  #read(hdu: ExpandedHdu, name: string, warn: Warn): TableParts | undefined {
    const withOrigin = (table: TableParts, more: MoreNotes): TableParts => ({
      ...table,
      storage: hdu.tiles && tableStorage(hdu.tiles),
      origin: originOf(hdu, warn, async (signal, sparing) => ({
        columns: table.columns.map((column) => column.name),
        ...(await more(signal, sparing)),
      })),
    });
    switch (hdu.kind) {
      case "image":
        return this.#addImage(hdu, name, warn);
      case "binary-table": {
        const plain = readLayout(hdu);
        const layout = hdu.tiles ? { ...plain, tiled: tiledStorage(plain, hdu.tiles, this.#cache) } : plain;
        return withOrigin(readTable(layout, name, this.log), async (signal, sparing) => ({
          heap: sparing ? undefined : await noteHeap(layout, warn, signal),
        }));
      }
      case "ascii-table": {
        const fields = readFields(hdu);
        return withOrigin(readAsciiTable(hdu, fields, name, this.log), async (signal) => ({
          ascii: await noteSpelling(hdu, fields, warn, signal),
        }));
      }
      case "random-groups": {
        const table = readGroups(hdu);
        this.#takePrimaryHeader(hdu, warn);
        return table;
      }
      default: {
        const origin = originOf(hdu, warn, async (signal) => ({ raw: await noteExtension(hdu, signal) }));
        return this.addVariable({ ...readExtension(hdu, name, this.names), origin });
      }
    }
  }

  #takePrimaryHeader(hdu: ExpandedHdu, warn: Warn): void {
    hdu.header.distribute(this.attributes);
    this.origin = originOf(hdu, warn);
  }

  #addImage(hdu: ExpandedHdu, name: string, warn: Warn): undefined {
    const { tiles, primary } = hdu;
    const attributes = new Map<string, Attribute>();
    let image: VariableParts | undefined;
    try {
      image = readImage(
        hdu,
        name,
        attributes,
        this.names,
        tiles && ((kind) => tiledImageReader(hdu, tiles, kind, this.#cache)),
      );
      if (image && tiles) image = { ...image, storage: imageStorage(tiles, image.reader.tile) };
    } finally {
      // The primary header's keywords are the file's, even if its pixels are refused.
      if (primary) this.#takePrimaryHeader(hdu, warn);
    }
    if (primary) return image && this.addVariable(image);
    hdu.header.distribute(attributes);
    const origin = originOf(hdu, warn);
    if (image) return this.addVariable({ ...image, origin });
    this.groups.push(
      createGroup({ name, attributes, origin, dimensions: [], variables: [], tables: [], groups: [] }),
    );
    return undefined;
  }
}
