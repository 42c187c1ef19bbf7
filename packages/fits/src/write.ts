import {
  type ByteSink,
  type Dataset,
  misfit,
  type Origin,
  type Output,
  type Table,
  textOf,
  writeArrays,
  writeDataset,
} from "@sciconv/model/internal";
import { planAsciiTable } from "./ascii/plan.ts";
import { planTable } from "./bintable/plan.ts";
import { planGroups } from "./groups/plan.ts";
import { PRIMARY } from "./hdu/names.ts";
import { type HduOutput, hasChecksums, headerText, plainOutput, writeHdu } from "./hdu/output.ts";
import { checksumSlots, type HduPlan, longStringSlot } from "./hdu/plan.ts";
import { CARD_BYTES, countSpare } from "./header/card.ts";
import { composeHeader } from "./header/compose.ts";
import { DERIVED } from "./header/header.ts";
import { inBlocks } from "./header/read.ts";
import { planImage } from "./image/plan.ts";
import { type Recalled, recall } from "./notes.ts";
import { checkFitsOptions, type WriteFitsOptions } from "./options.ts";
import { isSpecialRecords, planExtension } from "./raw/extension.ts";
import { canCompress, compressedOutput } from "./tiles/write.ts";

/**
 * Writes a dataset that FITS can hold as it is: variables become images, and tables binary tables.
 * For any other dataset, and to keep dimension names, use `convert`.
 */
export async function writeFits(
  dataset: Dataset,
  output: Output,
  options: WriteFitsOptions = {},
): Promise<void> {
  checkFitsOptions(options);
  await writeDataset(dataset, output, options, (sink) => writeFile(dataset, sink, options));
}

async function planHdus(dataset: Dataset, { signal, compress }: WriteFitsOptions): Promise<HduPlan[]> {
  const notesOf = async (origin?: Origin): Promise<Recalled | undefined> =>
    (await recall(origin, signal)) ?? undefined;
  const { attributes } = dataset;
  const array = dataset.variables.find(({ name }) => name === PRIMARY);
  const groups = array ? undefined : dataset.tables.find(({ name }) => name === PRIMARY);
  const rootNotes = await notesOf(dataset.origin);
  const first = groups
    ? await planGroups(groups, attributes, rootNotes, signal)
    : planImage({ name: undefined, variable: array, attributes }, rootNotes);

  const planAnyTable = (table: Table, notes: Recalled | undefined): Promise<HduPlan> => {
    if (textOf(table.attributes.get("XTENSION")) === "TABLE") return planAsciiTable(table, notes, signal);
    // Tiles have no place for a heap's dead bytes, and the original's checksums must not count them.
    return planTable(
      table,
      compress && notes?.heap ? { ...notes, heap: { ...notes.heap, filler: undefined } } : notes,
      signal,
    );
  };
  const extensions: HduPlan[] = [];
  for (const variable of dataset.variables.filter((it) => it !== array && !isSpecialRecords(it))) {
    const notes = await notesOf(variable.origin);
    const isImage = !variable.attributes.has("XTENSION");
    extensions.push(
      isImage
        ? planImage({ name: variable.name, variable, attributes: new Map() }, notes)
        : planExtension(variable, notes),
    );
  }
  for (const table of dataset.tables.filter((it) => it !== groups))
    extensions.push(await planAnyTable(table, await notesOf(table.origin)));
  for (const group of dataset.groups) {
    const { name } = group;
    if (group.variables.length + group.tables.length + group.groups.length > 0)
      throw misfit(`group ${name}`, "FITS has no nested groups");
    extensions.push(
      planImage({ name, variable: undefined, attributes: group.attributes }, await notesOf(group.origin)),
    );
  }
  const position = (plan: HduPlan): number => plan.recalled?.index ?? Number.MAX_SAFE_INTEGER;
  return [first, ...extensions.sort((a, b) => position(a) - position(b))];
}

function outputOf(plan: HduPlan, { checksum = false, spareCards = 0 }: WriteFitsOptions): HduOutput {
  const { slots, context } = plan;
  const compose = (announce: boolean): string[] =>
    composeHeader([...slots, longStringSlot(announce), ...checksumSlots(checksum)], context);
  let cards = compose(false);
  // An original that had long strings without LONGSTRN is not given one.
  if (!context.memory?.find(`${DERIVED}NAXIS`) && cards.some((card) => card.length > CARD_BYTES))
    cards = compose(true);
  const spare = countSpare(cards);
  const output = plainOutput(
    plan,
    cards.concat(new Array(Math.max(0, spareCards - spare)).fill(" ".repeat(CARD_BYTES))),
  );
  return checksum ? { ...output, stale: undefined } : output;
}

/** The HDUs that stand for a plan in the file. */
async function* outputsOf(
  plan: HduPlan,
  plain: HduOutput,
  first: boolean,
  options: WriteFitsOptions,
): AsyncGenerator<HduOutput> {
  const { compress, signal } = options;
  const tiling = compress && plan.tiling?.({ ...options, compress });
  if (!tiling || !canCompress(plain.cards, tiling.what)) return yield plain;
  const checksum = hasChecksums(plain.cards);
  // Tiles are a table, which cannot come first.
  if (first)
    yield outputOf(planImage({ name: undefined, variable: undefined, attributes: new Map() }, undefined), {
      checksum,
    });
  const summed =
    checksum && !tiling.lossy ? await writeHdu(plain, { write: async () => {} }, 0, () => {}, signal) : plain;
  yield compressedOutput(summed.cards, tiling);
}

async function writeFile(dataset: Dataset, file: ByteSink, options: WriteFitsOptions): Promise<void> {
  const { signal, onProgress } = options;
  const hdus = (await planHdus(dataset, options)).map((plan) => {
    const plain = outputOf(plan, options);
    return { plan, plain, bytes: headerText(plain.cards).length + inBlocks(plan.dataBytes) };
  });
  const special = dataset.variables.find(isSpecialRecords);
  const total = hdus.reduce((sum, { bytes }) => sum + bytes, special?.shape[0] ?? 0);
  let offset = 0;
  let done = 0;
  for (const [index, { plan, plain, bytes }] of hdus.entries()) {
    const advance = (fraction: number): void =>
      onProgress?.({ done: done + Math.floor(fraction * plan.dataBytes), total });
    for await (const output of outputsOf(plan, plain, index === 0, options))
      offset = (await writeHdu(output, file, offset, advance, signal)).end;
    done += bytes;
  }
  if (special) await writeArrays([{ ...special, offset }], { sink: file, order: "big", signal });
  onProgress?.({ done: total, total });
}
