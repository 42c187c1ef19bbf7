// Wraps a planned image or table in the binary table that holds its tiles.
import type { ByteSink } from "@sciconv/model/internal";
import type { ColumnFormat } from "../bintable/format.ts";
import { BLANK_CHECKSUM, indexOfCard } from "../checksum.ts";
import type { HduOutput } from "../hdu/output.ts";
import { parseCard, withKeyword } from "../header/card.ts";
import { cardImage, clashes, type Packed, packedKeyword } from "./headers.ts";
import { TileTable } from "./tile-table.ts";

/** How one HDU's data is compressed. */
export interface Tiling {
  readonly what: Packed;
  readonly rows: number;
  /** A compressed table keeps its own column names. */
  readonly columns: readonly (readonly [name: string, format: ColumnFormat])[];
  /** The cards that describe the compression. */
  readonly cards: readonly string[];
  readonly lossy: boolean;
  /** `advance` hears what fraction is done. */
  write(
    table: TileTable,
    advance: (fraction: number) => void,
    signal: AbortSignal | undefined,
  ): Promise<void>;
}

const SUM_KEYWORDS = ["CHECKSUM", "DATASUM"];

function keywordOf(image: string): string {
  return image[8] === "=" ? image.slice(0, 8).trim() : "";
}

export function canCompress(cards: readonly string[], what: Packed): boolean {
  const keywords = cards.map(keywordOf);
  const setAside = keywords.filter((keyword) => packedKeyword(keyword, what));
  return new Set(setAside).size === setAside.length && !keywords.some((keyword) => clashes(keyword, what));
}

function packedCards(plain: readonly string[], tiling: Tiling, table: TileTable): string[] {
  const { what, columns } = tiling;
  const own = new Map<string, string | number>([
    ["XTENSION", "BINTABLE"],
    ["BITPIX", 8],
    ["NAXIS", 2],
    ["NAXIS1", table.rowBytes],
    ["NAXIS2", tiling.rows],
    ["PCOUNT", table.heapBytes],
    ["GCOUNT", 1],
    ["TFIELDS", columns.length],
  ]);
  for (const [index, [name]] of columns.entries()) {
    if (name) own.set(`TTYPE${index + 1}`, name);
    own.set(`TFORM${index + 1}`, table.formatOf(index));
  }
  const inPlace: string[] = [];
  const appended: string[] = [];
  const sums: string[] = [];
  for (const image of plain) {
    const keyword = keywordOf(image);
    const alias = packedKeyword(keyword, what);
    const value = what === "table" && alias ? own.get(keyword) : undefined;
    if (value !== undefined) {
      inPlace.push(cardImage(keyword, value, parseCard(image).comment));
      appended.push(withKeyword(image, alias ?? ""));
      continue;
    }
    const isSum = SUM_KEYWORDS.includes(keyword);
    if (isSum) sums.push(cardImage(keyword, keyword === "CHECKSUM" ? BLANK_CHECKSUM : "0"));
    // Quantised pixels no longer have the original's sums.
    if (!isSum || !tiling.lossy) inPlace.push(alias ? withKeyword(image, alias) : image);
  }
  if (what === "image")
    return [
      ...[...own].map(([keyword, value]) => cardImage(keyword, value)),
      ...tiling.cards,
      ...sums,
      ...inPlace,
    ];
  const mandatory = indexOfCard(inPlace, "TFIELDS") + 1;
  return [...inPlace.slice(0, mandatory), ...tiling.cards, ...appended, ...sums, ...inPlace.slice(mandatory)];
}

/** `plain` are the cards that the HDU would have uncompressed, with their checksums settled. */
export function compressedOutput(plain: readonly string[], tiling: Tiling): HduOutput {
  const tableOn = (sink: ByteSink): TileTable =>
    new TileTable(
      tiling.columns.map(([, format]) => format),
      tiling.rows,
      sink,
    );
  return {
    cards: packedCards(plain, tiling, tableOn({ write: async () => {} })),
    async write(sink, advance, signal) {
      const table = tableOn(sink);
      await tiling.write(table, advance, signal);
      await table.finish();
      return {
        cards: packedCards(plain, tiling, table),
        dataBytes: tiling.rows * table.rowBytes + table.heapBytes,
      };
    },
  };
}
