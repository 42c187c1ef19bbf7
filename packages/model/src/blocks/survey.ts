// Some decisions depend on the values. Questions asked together are answered in one scan.

import type { ArrayData } from "./array-data.ts";
import { BATCH_BYTES, Batch } from "./batch.ts";
import type { Block, FixedBlock } from "./block.ts";
import { scanArrays } from "./scan.ts";
import { ranges } from "./steps.ts";

type Visit = (block: Block, batch: Batch, first: number) => void | Promise<void>;

interface Question extends ArrayData {
  readonly visit: Visit;
}

export class Surveyor {
  readonly #signal: AbortSignal | undefined;
  #open: { questions: Question[]; answered: Promise<void> } | undefined;

  constructor(signal: AbortSignal | undefined) {
    this.#signal = signal;
  }

  /** Shows `visit` every block of the array, in no fixed order. */
  blocks({ type, dimensions, reader }: ArrayData, visit: Visit): Promise<void> {
    if (!this.#open) {
      const questions: Question[] = [];
      const answered = Promise.resolve().then(() => {
        this.#open = undefined;
        return scanArrays(questions, (question, block, batch, first) => question.visit(block, batch, first), {
          signal: this.#signal,
        });
      });
      this.#open = { questions, answered };
    }
    this.#open.questions.push({ type, dimensions, reader, visit });
    return this.#open.answered;
  }

  /** Like `blocks`, but for the elements inside ragged lists and compounds. */
  elements(array: ArrayData, visit: (block: FixedBlock, batch: Batch) => void): Promise<void> {
    const descend = async (block: Block, batch: Batch): Promise<void> => {
      if (block.form === "fixed") visit(block, batch);
      if (block.form === "members") for (const member of block.members) await descend(member, batch);
      if (block.form !== "list") return;
      const inner = new Batch(this.#signal);
      for (const [first, count] of ranges(block.offsets[block.offsets.length - 1], BATCH_BYTES / 8)) {
        inner.recycle();
        await descend(await block.items(first, count, inner), inner);
      }
    };
    return this.blocks(array, descend);
  }

  /** Whether some block of elements passes the test. */
  async some(array: ArrayData, test: (block: FixedBlock, batch: Batch) => boolean): Promise<boolean> {
    let found = false;
    await this.elements(array, (block, batch) => {
      found ||= test(block, batch);
    });
    return found;
  }
}
