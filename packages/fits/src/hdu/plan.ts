// What the writer needs to know of one HDU, whatever its kind.
import { type Attributes, type Destination, textAttribute } from "@sciconv/model/internal";
import { BLANK_CHECKSUM } from "../checksum.ts";
import { integer, logical } from "../header/card.ts";
import { derived, type HeaderContext, type Slot } from "../header/compose.ts";
import { DERIVED } from "../header/header.ts";
import type { Recalled } from "../notes.ts";
import { isMadeUpName } from "./names.ts";

export interface HduPlan {
  readonly context: HeaderContext;
  readonly recalled: Recalled | undefined;
  readonly slots: readonly Slot[];
  /** Without fill. */
  readonly dataBytes: number;
  /** Writes each byte once. Offsets count from the start of the data. */
  writeData(destination: Destination): Promise<void>;
}

export interface Outline {
  /** Undefined for the primary HDU. */
  readonly extension?: string;
  readonly bitpix: Slot;
  /** NAXIS1 first, each with a comment. */
  readonly axes: readonly (readonly [size: number, comment?: string])[];
  readonly pcount?: number;
}

const anyCard = (): boolean => true;

export function mandatorySlots({ extension, bitpix, axes, pcount = 0 }: Outline): Slot[] {
  const slots = [
    extension
      ? derived("XTENSION", textAttribute(extension))
      : derived("SIMPLE", logical(true), {
          comment: "conforms to the FITS standard",
          accepts: (card) => card.attribute.value === false,
        }),
    bitpix,
    derived("NAXIS", integer(axes.length)),
    ...axes.map(([size, comment], axis) => derived(`NAXIS${axis + 1}`, integer(size), { comment })),
    ...(extension ? [derived("PCOUNT", integer(pcount)), derived("GCOUNT", integer(1))] : []),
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

/** Cards that stay if the original had them. The checksums are settled once the data is written. */
export const HOUSEKEEPING_SLOTS: readonly Slot[] = [
  derived("CHECKSUM", textAttribute(BLANK_CHECKSUM), { rank: "optional", accepts: anyCard }),
  derived("DATASUM", textAttribute("0"), { rank: "optional", accepts: anyCard }),
];

export function longStringSlot(needed: boolean): Slot {
  const comment = "long strings go on in CONTINUE cards";
  return derived("LONGSTRN", textAttribute("OGIP 1.0"), {
    comment,
    rank: needed ? undefined : "optional",
    accepts: anyCard,
  });
}
