// One HDU's cards, and which part of the model each ends up in.
import {
  type Attribute,
  DamagedInputError,
  Namespace,
  scalarsOf,
  textAttribute,
  textOf,
} from "@sciconv/model/internal";
import { CARD_BYTES, type Card, isPrintable } from "./card.ts";
import { isCommentary, isStructural, MODEL_ATTRIBUTES } from "./keywords.ts";

/** Ids of cards that the writer derives from the model start with this. All others are attribute names. */
export const DERIVED = "=";

/** Follows DERIVED in the id of a card such as TNULLn that the reader kept without applying it. */
export const INERT = "~";

interface Claim {
  readonly inert?: boolean;
  /** The model does not say how the value was written, so the notes must. */
  readonly spelled?: boolean;
  /** The attribute that the card becomes, if any. */
  readonly as?: readonly [into: Map<string, Attribute>, name: string, attribute: Attribute];
}

export class Header {
  readonly cards: readonly Card[];
  /** Messages about the HDU, to be filed under its path once that is known. */
  readonly oddities: string[] = [];
  /** What errors call the HDU. */
  readonly place: string;
  readonly #file: string;
  readonly #index: number;
  readonly #offset: number;
  /** Its cards are not where it has them in the file. */
  #derived = false;
  readonly #first = new Map<string, Card>();
  readonly #claims = new Map<Card, Claim>();
  readonly #names = new Map<Card, string>();

  constructor(cards: readonly Card[], file: string, index: number, offset: number) {
    this.cards = cards;
    this.#file = file;
    this.#index = index;
    this.#offset = offset;
    for (const card of cards) {
      if (card.form === "value" && !this.#first.has(card.keyword)) this.#first.set(card.keyword, card);
      if (card.malformed) this.oddities.push(`the value of ${card.keyword} is malformed; it is kept as text`);
      if (!isPrintable(card.image)) {
        this.oddities.push(
          `${card.keyword || "a blank"} card holds bytes that are not printable ASCII; they are kept`,
        );
      }
    }
    const name = this.text("EXTNAME");
    this.place = name ? `HDU ${index} (${name})` : `HDU ${index}`;
  }

  /** Another header for the same HDU. */
  derive(cards: readonly Card[]): Header {
    const header = new Header(cards, this.#file, this.#index, this.#offset);
    header.#derived = true;
    return header;
  }

  /** Where a keyword is repeated, the first card counts, as in other readers. */
  find(keyword: string): Card | undefined {
    return this.#first.get(keyword);
  }

  text(keyword: string): string | undefined {
    return textOf(this.find(keyword)?.attribute);
  }

  isTrue(keyword: string): boolean {
    return this.find(keyword)?.attribute.value === true;
  }

  damaged(reason: string, card?: Card): DamagedInputError {
    const before = card && !this.#derived ? this.cards.slice(0, this.cards.indexOf(card)) : [];
    const offset = before.reduce((at, { image }) => at + image.length, this.#offset);
    return new DamagedInputError(reason, { file: this.#file, place: this.place, offset });
  }

  /** Keeps a card from becoming an attribute under its keyword. */
  claim(keyword: string, claim: Claim = {}): Card | undefined {
    const card = this.find(keyword);
    if (card) this.#claims.set(card, claim);
    return card;
  }

  isClaimed(card: Card): boolean {
    return this.#claims.has(card);
  }

  /** Claims a whole number that the layout depends on. */
  integer(keyword: string, least = 0, fallback?: number): number {
    const card = this.claim(keyword);
    if (!card) {
      if (fallback === undefined) throw this.damaged(`the required keyword ${keyword} is absent`);
      return fallback;
    }
    const value = Number(scalarsOf(card.attribute)[0]);
    if (!Number.isSafeInteger(value) || value < least) {
      throw this.damaged(
        `${keyword} cannot be ${card.image.slice(9, CARD_BYTES).split("/")[0].trim() || "blank"}`,
        card,
      );
    }
    if (card.attribute.type.kind === "float64") {
      this.oddities.push(`${keyword} is written as a real number`);
      this.claim(keyword, { spelled: true });
    }
    return value;
  }

  /** Fills in the attributes, in card order: claimed ones where they were sent, and the rest in `attributes`. */
  distribute(attributes: Map<string, Attribute>): void {
    const loose = this.cards.filter((card) => !this.#claims.has(card) && !isPassive(card) && !isLine(card));
    const names = new Namespace([...MODEL_ATTRIBUTES, "COMMENT", "HISTORY"]);
    for (const { keyword } of this.#claims.keys()) names.reserve(keyword);
    for (const { keyword, form } of loose)
      if (form !== "value" && isStructural(keyword) && !this.find(keyword)) names.reserve(keyword);
    for (const [index, name] of names.claimAll(loose.map(({ keyword }) => keyword)).entries()) {
      this.#names.set(loose[index], name);
    }
    const lines = new Map<string, string[]>();
    for (const card of this.cards) {
      const name = this.#names.get(card);
      const sent = this.#claims.get(card)?.as;
      if (sent) sent[0].set(sent[1], sent[2]);
      else if (name !== undefined) attributes.set(name, card.attribute);
      else if (isLine(card)) {
        if (!lines.has(card.keyword)) lines.set(card.keyword, []);
        lines.get(card.keyword)?.push(String(card.attribute.value));
        attributes.set(card.keyword, card.attribute);
      }
    }
    for (const [keyword, text] of lines) attributes.set(keyword, textAttribute(text.join("\n")));
  }

  /** How the notes refer to a card, after `distribute`. Empty for a card that the model has no trace of. */
  identify(card: Card): { id: string; spelled: boolean } {
    const claim = this.#claims.get(card);
    if (claim)
      return { id: DERIVED + (claim.inert ? INERT : "") + card.keyword, spelled: claim.spelled ?? false };
    return { id: this.#names.get(card) ?? (isLine(card) ? card.keyword : ""), spelled: false };
  }
}

function isLine(card: Card): boolean {
  return card.form === "commentary" && isCommentary(card.keyword);
}

/** Blank cards, section titles and stray CONTINUE cards. */
export function isPassive(card: Card): boolean {
  return card.form === "commentary" && (card.keyword === "" || card.keyword === "CONTINUE");
}
