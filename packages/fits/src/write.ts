import {
  type ByteSink,
  type Dataset,
  encodeLatin1,
  inFile,
  type Origin,
  type Output,
  requireComplete,
  type WriteOptions,
  withOutput,
  withProgress,
  writeZeros,
} from "@sciconv/model/internal";
import { planTable } from "./bintable/plan.ts";
import { indexOfCard, OnesSum, sealed } from "./checksum.ts";
import { PRIMARY } from "./hdu/names.ts";
import { type HduPlan, HOUSEKEEPING_SLOTS, longStringSlot } from "./hdu/plan.ts";
import { CARD_BYTES } from "./header/card.ts";
import { composeHeader, misfit } from "./header/compose.ts";
import { DERIVED } from "./header/header.ts";
import { inBlocks } from "./header/read.ts";
import { planImage } from "./image/plan.ts";
import { type Recalled, recall } from "./notes.ts";

/**
 * Writes a dataset that FITS can hold as it is: variables become images, and tables binary tables.
 * For any other dataset, and to keep dimension names, use `convert`.
 */
export async function writeFits(dataset: Dataset, output: Output, options: WriteOptions = {}): Promise<void> {
  requireComplete(dataset);
  try {
    await withOutput(output, { ...options, input: dataset.file }, (sink) =>
      writeFile(dataset, sink, options),
    );
  } catch (error) {
    throw inFile(error, dataset.file);
  }
}

async function planHdus(dataset: Dataset, signal?: AbortSignal): Promise<HduPlan[]> {
  const notesOf = async (origin?: Origin): Promise<Recalled | undefined> =>
    (await recall(origin, signal)) ?? undefined;
  const primary = dataset.variables.find(({ name }) => name === PRIMARY);
  const first = planImage(
    { name: undefined, variable: primary, attributes: dataset.attributes },
    await notesOf(dataset.origin),
  );
  const extensions: HduPlan[] = [];
  for (const variable of dataset.variables.filter((candidate) => candidate !== primary)) {
    extensions.push(
      planImage({ name: variable.name, variable, attributes: new Map() }, await notesOf(variable.origin)),
    );
  }
  for (const table of dataset.tables)
    extensions.push(await planTable(table, await notesOf(table.origin), signal));
  for (const { name, attributes, origin, variables, tables, groups } of dataset.groups) {
    if (variables.length + tables.length + groups.length > 0)
      throw misfit(`group ${name}`, "FITS has no nested groups");
    extensions.push(planImage({ name, variable: undefined, attributes }, await notesOf(origin)));
  }
  const position = (plan: HduPlan): number => plan.recalled?.index ?? Number.MAX_SAFE_INTEGER;
  return [first, ...extensions.sort((a, b) => position(a) - position(b))];
}

function cardsOf({ slots, context }: HduPlan): string[] {
  const compose = (announce: boolean): string[] =>
    composeHeader([...slots, longStringSlot(announce), ...HOUSEKEEPING_SLOTS], context);
  const cards = compose(false);
  // An original that had long strings without LONGSTRN is not given one.
  const announce = !context.memory?.find(`${DERIVED}NAXIS`) && cards.some((card) => card.length > CARD_BYTES);
  return announce ? compose(true) : cards;
}

function headerText(cards: readonly string[]): string {
  const text = `${cards.join("")}END`;
  return text.padEnd(inBlocks(text.length));
}

async function writeFile(
  dataset: Dataset,
  output: ByteSink,
  { signal, onProgress }: WriteOptions,
): Promise<void> {
  const hdus = (await planHdus(dataset, signal)).map((plan) => {
    const cards = cardsOf(plan);
    return { plan, cards, headerBytes: headerText(cards).length };
  });
  const total = hdus.reduce((sum, { plan, headerBytes }) => sum + headerBytes + inBlocks(plan.dataBytes), 0);
  const file = withProgress(output, total, onProgress);
  let offset = 0;
  for (const { plan, cards, headerBytes } of hdus) {
    signal?.throwIfAborted();
    const dataOffset = offset + headerBytes;
    const sum = ["CHECKSUM", "DATASUM"].some((keyword) => indexOfCard(cards, keyword) >= 0)
      ? new OnesSum()
      : undefined;
    const sink: ByteSink = {
      write(at, bytes) {
        sum?.add(at, bytes);
        return file.write(dataOffset + at, bytes);
      },
    };
    await plan.writeData({ sink, order: "big", signal });
    await writeZeros(sink, plan.dataBytes, inBlocks(plan.dataBytes) - plan.dataBytes);
    const final = sum ? sealed(cards, headerText, sum.value, plan.recalled?.stale) : cards;
    await file.write(offset, encodeLatin1(headerText(final)));
    offset = dataOffset + inBlocks(plan.dataBytes);
  }
}
