// An HDU as users of `openFits` see it.
import type { AttributeValue, Table } from "@sciconv/model/internal";
import type { GroupMember } from "../conventions/grouping.ts";

/** What an HDU holds. The data of an `unknown` extension is given as bytes. */
export type HduKind =
  | "image"
  | "binary-table"
  | "ascii-table"
  | "random-groups"
  | "compressed-image"
  | "compressed-table"
  | "unknown";

/** One keyword of a header. */
export interface FitsCard {
  /** For a HIERARCH card, the name after that word. */
  readonly keyword: string;
  /** A long string is whole. For COMMENT, HISTORY and other cards without a value, their text. */
  readonly value: AttributeValue;
  readonly comment: string;
}

/** A header and its data, as the file has them. The values are in the dataset, under `name`. */
export interface FitsHdu {
  /** 0 for the primary HDU. */
  readonly index: number;
  readonly kind: HduKind;
  /** The name of its variable, table or group in the dataset. */
  readonly name: string;
  /** Every card as stored, in order. */
  readonly cards: readonly FitsCard[];
  /** How many blank cards before END are set aside for new ones. */
  readonly spareCards: number;
  /** For a compressed image, the binary table that holds the tiles. */
  readonly storedTable?: Table;
  /** A keyword's value, in any letter case. With INHERIT = T, the primary header's if this one has none. */
  keyword(name: string): AttributeValue | undefined;
  /** The same for one row of a table, where a column of that name comes first (the Green Bank convention). */
  keywordAt(name: string, row: number): Promise<AttributeValue | undefined>;
  /** For a table named GROUPING, the HDUs that it lists. */
  members(): Promise<GroupMember[]>;
}
