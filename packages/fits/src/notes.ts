// What an HDU's bytes say beyond the model.

import { lazyOrigin, type OpenSource, type Origin } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { asciiNotes } from "./ascii/notes.ts";
import { heapNotes } from "./bintable/heap-notes.ts";
import { type Sums, storedSums, wrongChecksums } from "./checksum.ts";
import type { StoredHdu } from "./hdu/structure.ts";
import { CardMemory, cardNote, noteCards } from "./header/memory.ts";
import { rawNotes } from "./raw/extension.ts";
import type { ExpandedHdu } from "./tiles/expand.ts";

export const FITS_ORIGIN = "fits";

// This is stored in residue: later versions must go on reading it.
const schema = /* @__PURE__ */ z.lazy(() =>
  z.object({
    /** Position among the HDUs. */
    index: z.int(),
    cards: z.array(cardNote),
    /** The model's names for the columns, in their original order. */
    columns: z.optional(z.array(z.string())),
    heap: z.optional(heapNotes),
    ascii: z.optional(asciiNotes),
    raw: z.optional(rawNotes),
    /** The true sums of an HDU whose checksum cards were wrong. */
    stale: z.optional(z.object({ data: z.number(), hdu: z.number() })),
    /** It was unpacked from tiles that did not match their DATASUM. */
    suspect: z.optional(z.literal(true)),
  }),
);

/** `omits` says that a copy lacks bytes that may mean something. */
export type Warn = (message: string, omits?: boolean) => void;

type Notes = z.infer<typeof schema>;

export interface Recalled extends Notes {
  readonly memory: CardMemory;
}

async function staleSums(
  hdu: StoredHdu,
  warn: Warn,
  sparing: boolean,
  signal?: AbortSignal,
): Promise<{ sums: Sums; wrong: string[] } | undefined> {
  const { source, header, dataBytes } = hdu;
  if (!header.find("CHECKSUM") && !header.find("DATASUM")) return undefined;
  if (sparing) {
    warn(`the checksums of HDU ${hdu.index} are not verified, since only a part of it is fetched`);
    return undefined;
  }
  const sums = await storedSums(source, hdu, dataBytes, signal);
  const wrong = wrongChecksums((keyword) => header.find(keyword)?.attribute.value, sums);
  if (wrong.length === 0) return undefined;
  warn(
    `HDU ${hdu.index} does not match its ${wrong.join(" and ")}: it was edited or damaged after they were written`,
  );
  return { sums, wrong };
}

/** `sparing` asks to do without what only a pass over all the data would find. */
export type MoreNotes = (signal: AbortSignal | undefined, sparing: boolean) => Promise<Partial<Notes>>;

/** An HDU of this size is read whole even if it is remote and only a part is wanted. */
const TRIFLING_BYTES = 256 << 10;

export function originOf(hdu: ExpandedHdu, warn: Warn, more?: MoreNotes): Origin {
  const stored = hdu.tiles?.hdu ?? hdu;
  const load = async (signal: AbortSignal | undefined, sparing: boolean): Promise<Notes> => {
    const stale = await staleSums(stored, warn, sparing, signal);
    return {
      index: hdu.index,
      cards: noteCards(hdu.header),
      ...(await more?.(signal, sparing)),
      stale: hdu.tiles ? undefined : stale?.sums,
      suspect: (hdu.tiles && stale?.wrong.includes("DATASUM")) || undefined,
    };
  };
  const whole = lazyOrigin(FITS_ORIGIN, (signal) => load(signal, false));
  if (!(stored.source as Partial<OpenSource>).isRemote || stored.dataBytes <= TRIFLING_BYTES) return whole;
  const part = lazyOrigin(FITS_ORIGIN, (signal) => load(signal, true));
  return { ...whole, partial: () => part };
}

const recalled = new WeakMap<Origin, Recalled | null>();

/** The notes of a FITS origin; undefined if there are none, and null if they are not usable. */
export async function recall(
  origin: Origin | undefined,
  signal?: AbortSignal,
): Promise<Recalled | undefined | null> {
  if (origin?.format !== FITS_ORIGIN) return undefined;
  if (!recalled.has(origin)) {
    const { data } = schema.safeParse(await origin.notes(signal));
    recalled.set(origin, data ? { ...data, memory: new CardMemory(data.cards) } : null);
  }
  return recalled.get(origin);
}
