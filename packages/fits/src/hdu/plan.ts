// What the writer needs to know of one HDU, whatever its kind.

import {
  type Attributes,
  type Destination,
  misfit,
  type Table,
  textAttribute,
} from "@sciconv/model/internal";
import { BLANK_CHECKSUM } from "../checksum.ts";
import { type Card, integer, logical } from "../header/card.ts";
import { allAttributeSlots, derived, type HeaderContext, type Slot } from "../header/compose.ts";
import { DERIVED } from "../header/header.ts";
import type { Recalled } from "../notes.ts";
import { MAX_COLUMNS } from "../table/columns.ts";
import { renumbered } from "../table/renumber.ts";
import type { ImageCompression } from "../tiles/image-write.ts";
import type { Tiling } from "../tiles/write.ts";
import { isMadeUpName } from "./names.ts";
import { KIND_OF_EXTENSION } from "./structure.ts";

export interface HduPlan {
  readonly context: HeaderContext;
  readonly recalled: Recalled | undefined;
  readonly slots: readonly Slot[];
  /** Without fill. */
  readonly dataBytes: number;
  /** The byte that fills the last block. Default: 0. */
  readonly fill?: number;
  /** How to compress the data, if it can be and that is worth it. */
  tiling?(options: ImageCompression): Tiling | undefined;
  /** Writes each byte once. Offsets count from the start of the data. */
  writeData(destination: Destination): Promise<void>;
}

interface Outline {
  /** Undefined for the primary HDU. */
  readonly extension?: string;
  readonly bitpix: Slot;
  /** NAXIS1 first, each with a comment. */
  readonly axes: readonly (readonly [size: number, comment?: string])[];
  readonly pcount?: number;
  readonly gcount?: number;
}

const anyCard = (): boolean => true;

function isOldNameOf(card: Card, extension: string): boolean {
  const kind = KIND_OF_EXTENSION.get(extension);
  return kind !== undefined && KIND_OF_EXTENSION.get(String(card.attribute.value).trim()) === kind;
}

export function mandatorySlots({ extension, bitpix, axes, pcount = 0, gcount = 1 }: Outline): Slot[] {
  const slots = [
    extension
      ? derived("XTENSION", textAttribute(extension), { accepts: (card) => isOldNameOf(card, extension) })
      : derived("SIMPLE", logical(true), {
          comment: "conforms to the FITS standard",
          accepts: (card) => card.attribute.value === false,
        }),
    bitpix,
    derived("NAXIS", integer(axes.length)),
    ...axes.map(([size, comment], axis) => derived(`NAXIS${axis + 1}`, integer(size), { comment })),
    ...(extension ? [derived("PCOUNT", integer(pcount)), derived("GCOUNT", integer(gcount))] : []),
  ];
  return slots.map((slot) => ({ ...slot, rank: "first" }));
}

/** EXTNAME, or for the primary HDU, EXTEND. */
export function identitySlots(
  name: string | undefined,
  attributes: Attributes,
  { memory }: HeaderContext,
): Slot[] {
  if (name === undefined)
    return [derived("EXTEND", logical(true), { rank: memory && "optional", accepts: anyCard })];
  const unnamed = memory && !memory.find(`${DERIVED}EXTNAME`) && isMadeUpName(name);
  return unnamed || attributes.has("EXTNAME") ? [] : [derived("EXTNAME", textAttribute(name))];
}

/** The header of a binary or ASCII table, around the cards of its columns. */
export function tableSlots(
  { name, rows, columns, attributes }: Table,
  { extension, rowBytes, pcount }: { extension: string; rowBytes: number; pcount: number },
  own: readonly Slot[],
  recalled: Recalled | undefined,
): Pick<HduPlan, "context" | "recalled" | "slots"> {
  const context = { place: `table ${name}`, kind: { table: true, axes: 2 }, memory: recalled?.memory };
  if (columns.length > MAX_COLUMNS)
    throw misfit(context.place, `it has ${columns.length} columns; FITS allows ${MAX_COLUMNS}`);
  const numbers =
    recalled?.columns?.map((former) => columns.findIndex((column) => column.name === former) + 1) ?? [];
  const keywords = new Map(
    [...attributes].filter(([key, { value }]) => key !== "XTENSION" || value !== extension),
  );
  const slots = [
    ...mandatorySlots({
      extension,
      bitpix: derived("BITPIX", integer(8)),
      axes: [
        [rowBytes, "bytes per row"],
        [rows.size, "rows"],
      ],
      pcount,
    }),
    derived("TFIELDS", integer(columns.length), { rank: "first" }),
    ...identitySlots(name, keywords, context),
    ...own,
    ...allAttributeSlots(keywords, context).flatMap((slot) => {
      const keyword = renumbered(slot.keyword, numbers);
      return keyword ? { ...slot, keyword } : [];
    }),
  ];
  return { context, recalled, slots };
}

/** They stay if the original had them, and are settled once the data is written. */
export function checksumSlots(wanted: boolean): Slot[] {
  const more: Partial<Slot> = wanted
    ? { accepts: (card) => Boolean(card.attribute.value) }
    : { rank: "optional", accepts: anyCard };
  return [
    derived("CHECKSUM", textAttribute(BLANK_CHECKSUM), { ...more, comment: "HDU checksum" }),
    derived("DATASUM", textAttribute("0"), { ...more, comment: "data unit checksum" }),
  ];
}

export function longStringSlot(needed: boolean): Slot {
  const comment = "long strings go on in CONTINUE cards";
  return derived("LONGSTRN", textAttribute("OGIP 1.0"), {
    comment,
    rank: needed ? undefined : "optional",
    accepts: anyCard,
  });
}
