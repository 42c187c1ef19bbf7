// Builds a header from what the model needs and what the original looked like. The model always wins.
import {
  type Attribute,
  type Attributes,
  misfit,
  textAttribute,
  textOf,
  UnsupportedError,
} from "@sciconv/model/internal";
import { CARD_BYTES, type Card, countSpare, withKeyword } from "./card.ts";
import { DERIVED, INERT, isPassive } from "./header.ts";
import { type HeaderKind, isCommentary, isStructural, legalKeyword } from "./keywords.ts";
import type { CardMemory, RememberedCard } from "./memory.ts";
import { asCardValue, renderCard, renderCommentary, sameValue } from "./render.ts";

/** A card that the model calls for. */
export interface Slot {
  readonly id: string;
  readonly keyword: string;
  readonly value: Attribute;
  /** Used if the original had no such card. */
  readonly comment?: string;
  /** `first`: the standard fixes its position. `optional`: written only if the original had such a card. */
  readonly rank?: "first" | "optional";
  /** Whether a remembered card with another value says the same. */
  readonly accepts?: (card: Card) => boolean;
}

export function derived(keyword: string, value: Attribute, more: Partial<Slot> = {}): Slot {
  return { id: DERIVED + keyword, keyword, value, ...more };
}

export interface HeaderContext {
  readonly place: string;
  readonly kind: HeaderKind;
  readonly memory: CardMemory | undefined;
}

/** The cards for one attribute that has no special keyword. */
export function attributeSlots(
  name: string,
  value: Attribute,
  { place, kind, memory }: HeaderContext,
): Slot[] {
  const remembered = memory?.find(name);
  const ours = (name === "EXTNAME" || name === "SCICONV") && typeof value.value === "string";
  // A suffix that makes a keyword unique may take it past the length that legalKeyword cuts to.
  const legal = [name, name.replace(/_\d+$/, "")].some((stem) => legalKeyword(stem, value, kind) === stem);
  if (!remembered && !ours && !legal) {
    throw misfit(
      `attribute ${name} of ${place}`,
      "FITS cannot have this keyword here, or not with this value",
    );
  }
  const lines = isCommentary(name) ? textOf(value)?.split("\n") : undefined;
  if (lines) return lines.map((line) => ({ id: name, keyword: name, value: textAttribute(line) }));
  const original = remembered?.card?.keyword;
  const repeated = original && name.startsWith(original) && /^_\d+$/.test(name.slice(original.length));
  return [{ id: name, keyword: repeated ? original : name, value }];
}

export function allAttributeSlots(attributes: Attributes, context: HeaderContext): Slot[] {
  return [...attributes].flatMap(([name, value]) => attributeSlots(name, value, context));
}

function reuse(slot: Slot, card: Card): string | undefined {
  if (!(slot.accepts?.(card) || sameValue(card.attribute, slot.value))) return undefined;
  if (!slot.id.startsWith(DERIVED))
    return card.keyword === slot.keyword && card.keyword !== "END" ? card.image : undefined;
  // A column's keywords are renumbered if columns before it have gone.
  if (card.form !== "value") return undefined;
  return card.keyword === slot.keyword ? card.image : withKeyword(card.image, slot.keyword);
}

function imageOf(
  slot: Slot,
  remembered: RememberedCard | undefined,
  { place, memory }: HeaderContext,
): string {
  const reused = remembered?.card && reuse(slot, remembered.card);
  if (reused) return reused;
  const text = textOf(slot.value);
  const value =
    asCardValue(slot.value) ?? (text !== undefined && memory?.held(text) ? slot.value : undefined);
  const line = isCommentary(slot.id) ? text : undefined;
  const style = remembered ?? { comment: slot.comment };
  const image =
    value && (line === undefined ? renderCard(slot.keyword, value, style) : renderCommentary(slot.id, line));
  if (!image) throw misfit(`keyword ${slot.keyword} of ${place}`, "its value does not fit a FITS card");
  return image;
}

/** The header's cards, without END. A long string's cards are one entry. */
export function composeHeader(slots: readonly Slot[], context: HeaderContext): string[] {
  const { memory } = context;
  const isInert = ({ id, keyword }: Slot): boolean =>
    (id === keyword && isStructural(id)) || id.startsWith(DERIVED + INERT);
  const needed = new Set(
    slots
      .filter((slot) => slot.id.startsWith(DERIVED) && slot.rank !== "optional" && !isInert(slot))
      .map(({ keyword }) => keyword),
  );
  const clash = slots.find((slot) => isInert(slot) && needed.has(slot.keyword));
  if (clash) {
    throw new UnsupportedError(
      `the data now needs the keyword ${clash.keyword}, which an attribute from before the edit holds`,
      {
        place: context.place,
        hint: "Delete or rename the attribute.",
      },
    );
  }

  const images = slots
    .filter(({ rank }) => rank === "first")
    .map((slot) => imageOf(slot, memory?.find(slot.id), context));
  const waiting = new Map<string, Slot[]>();
  for (const slot of slots.filter(({ rank }) => rank !== "first").reverse()) {
    const queue = waiting.get(slot.id) ?? [];
    waiting.set(slot.id, queue);
    queue.push(slot);
  }
  const written = new Set<Slot>();
  const cards = memory?.cards ?? [];
  const lastOfId = new Map(cards.map((remembered) => [remembered.id, remembered]));
  for (const remembered of cards) {
    const { id, card } = remembered;
    if (!id) images.push(card && isPassive(card) ? card.image : " ".repeat(CARD_BYTES));
    // Lines added to HISTORY or COMMENT follow the last old one.
    const due = waiting.get(id)?.splice(lastOfId.get(id) === remembered ? 0 : -1) ?? [];
    for (const slot of due.reverse()) {
      const image = slot.rank === "optional" ? card && reuse(slot, card) : imageOf(slot, remembered, context);
      if (image) images.push(image);
      written.add(slot);
    }
  }
  const added = slots
    .filter((slot) => !slot.rank && !written.has(slot))
    .map((slot) => imageOf(slot, undefined, context));
  const end = images.length - countSpare(images);
  return [...images.slice(0, end), ...added, ...images.slice(end + added.join("").length / CARD_BYTES)];
}
