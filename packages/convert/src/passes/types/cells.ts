// Text in cells of one width, and text of any length: reading each as the other.
import {
  asList,
  BATCH_BYTES,
  Batch,
  type Block,
  type BlockReader,
  concatBlocks,
  copyRange,
  decodeUtf8,
  inspectText,
  mapBlocks,
  mapElements,
  type NumericKind,
  numbersOf,
  offsetsOf,
  packed,
  packedBlock,
  packedCopy,
  product,
  type Surveyor,
  tilesOf,
  withoutTrailingNuls,
} from "@sciconv/model/internal";
import type { Field } from "../../draft.ts";

export const BLANK = 32;

/** Whether a byte can start a character. Valid as a whole, UTF-8 may still be split between two strings. */
function startsCharacter(byte: number | undefined): boolean {
  return ((byte ?? 0) & 0xc0) !== 0x80;
}

export function areUtf8(cells: Uint8Array, width: number): boolean {
  if (inspectText(cells, width).ascii) return true;
  for (let at = 0; at < cells.length; at += width) if (!startsCharacter(cells[at])) return false;
  return decodeUtf8(cells) !== undefined;
}

interface CellFacts {
  hasNul: boolean;
  /** A NUL is followed by something other than padding. */
  textAfterNul: boolean;
  utf8: boolean;
}

export async function surveyCells(variable: Field, width: number, survey: Surveyor): Promise<CellFacts> {
  const facts = { hasNul: false, textAfterNul: false, utf8: true };
  await survey.elements(variable, (block, batch) => {
    const bytes = packed(block, batch);
    const { hasNul, textAfterNul, ascii } = inspectText(bytes, width);
    facts.hasNul ||= hasNul;
    facts.textAfterNul ||= textAfterNul;
    facts.utf8 &&= ascii || areUtf8(bytes, width);
  });
  return facts;
}

interface StringFacts {
  longest: number;
  endsInNul: boolean;
  /** UTF-8 without NULs. */
  plain: boolean;
}

async function stringsOf(block: Block, batch: Batch): Promise<{ offsets: Float64Array; bytes: Uint8Array }> {
  const { offsets, items } = asList(block);
  return { offsets, bytes: packed(await items(0, offsets[offsets.length - 1], batch), batch) };
}

export async function surveyStrings(variable: Field, survey: Surveyor): Promise<StringFacts> {
  const facts = { longest: 0, endsInNul: false, plain: true };
  await survey.blocks(variable, async (block, batch) => {
    const { offsets, bytes } = await stringsOf(block, batch);
    facts.plain &&= !bytes.includes(0) && decodeUtf8(bytes) !== undefined;
    for (let index = 1; index < offsets.length; index++) {
      facts.longest = Math.max(facts.longest, offsets[index] - offsets[index - 1]);
      facts.endsInNul ||= offsets[index] > offsets[index - 1] && bytes[offsets[index] - 1] === 0;
      facts.plain &&= startsCharacter(bytes[offsets[index]]);
    }
  });
  return facts;
}

/** Strings in cells that none of them overfills, padded with NULs. */
export function paddedStrings(reader: BlockReader, width: number): BlockReader {
  return mapBlocks(reader, async (block, batch) => {
    const { offsets, bytes } = await stringsOf(block, batch);
    const cells = batch.allocate((offsets.length - 1) * width).fill(0);
    for (let index = 0; index + 1 < offsets.length; index++) {
      copyRange(cells, index * width, bytes, offsets[index], offsets[index + 1] - offsets[index]);
    }
    return packedBlock(cells, "big");
  });
}

export function repad(reader: BlockReader, width: number, from: number, to: number): BlockReader {
  return mapElements(reader, (block, batch) => {
    const bytes = packedCopy(block, batch);
    for (let start = 0; start < bytes.length; start += width) {
      for (let at = start + width - 1; at >= start && bytes[at] === from; at--) bytes[at] = to;
    }
    return packedBlock(bytes, block.order);
  });
}

/** Strings without their padding, though no shorter than `stated` says. */
export function trimmedStrings(
  reader: BlockReader,
  width: number,
  stated?: { reader: BlockReader; kind: NumericKind },
): BlockReader {
  return {
    async read(region, batch) {
      const least = stated ? numbersOf(await stated.reader.read(region, batch), stated.kind, batch) : [];
      const lengths = new Float64Array(product(region.count));
      const parts: Block[] = [];
      // One long string pads all the others, so the padded cells are never held all at once.
      const scratch = new Batch(batch.signal);
      for (const { region: tile, first } of width ? tilesOf(region, BATCH_BYTES / width) : []) {
        scratch.recycle();
        const cells = packedCopy(await reader.read(tile, scratch), scratch);
        let filled = 0;
        for (let index = 0; index * width < cells.length; index++) {
          const cell = cells.subarray(index * width, (index + 1) * width);
          const length = Math.min(
            width,
            Math.max(withoutTrailingNuls(cell).length, Number(least[first + index] ?? 0)),
          );
          cells.copyWithin(filled, index * width, index * width + length);
          filled += length;
          lengths[first + index] = length;
        }
        parts.push(packedBlock(cells.slice(0, filled), "big"));
      }
      const bytes = packed(concatBlocks({ kind: "char" }, parts, batch), batch);
      const items = async (first: number, count: number): Promise<Block> =>
        packedBlock(bytes.subarray(first, first + count), "big");
      return { form: "list", offsets: offsetsOf(lengths), items };
    },
  };
}
