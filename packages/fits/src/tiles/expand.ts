// Sees a tile-compressed HDU as the one that it was made from.
import { readLayout, type TableLayout } from "../bintable/layout.ts";
import { readStructure, type StoredHdu } from "../hdu/structure.ts";
import { plainImageCards, plainTableCards } from "./headers.ts";

/** What packers put in the empty primary HDU that they need ahead of a compressed primary array. */
const STUB_CARD =
  /^((SIMPLE|BITPIX|NAXIS|EXTEND|CHECKSUM|DATASUM) *=|COMMENT +(FITS \(Flexible|and Astrophysics', volume 376)| *$)/;

export interface ExpandedHdu extends StoredHdu {
  /** The table that holds the tiles. */
  readonly tiles?: TableLayout;
  /** Its header is the primary one. */
  readonly primary: boolean;
}

/** As with funpack, an array that was primary is so again, unless that would lose the cards before it. */
function wasPrimary(hdu: StoredHdu, first: StoredHdu): boolean {
  const isStub = first.axes.length === 0 && first.header.cards.every(({ image }) => STUB_CARD.test(image));
  return hdu.index === 1 && hdu.kind === "compressed-image" && hdu.header.isTrue("ZSIMPLE") && isStub;
}

export function expandHdu(hdu: StoredHdu, first: StoredHdu): ExpandedHdu {
  if (hdu.kind !== "compressed-image" && hdu.kind !== "compressed-table")
    return { ...hdu, primary: hdu.index === 0 };
  const tiles = readLayout(hdu);
  const primary = wasPrimary(hdu, first);
  const cards =
    hdu.kind === "compressed-image" ? plainImageCards(hdu.header, primary) : plainTableCards(hdu.header);
  const header = hdu.header.derive(cards);
  const structure = readStructure(header, primary);
  if (structure.kind !== (hdu.kind === "compressed-image" ? "image" : "binary-table")) {
    throw header.damaged("the original HDU that it describes is not of the kind that it compresses");
  }
  return { ...hdu, ...structure, header, tiles, primary };
}
