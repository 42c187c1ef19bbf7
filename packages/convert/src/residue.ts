// The residue: the notes of each pass that ran, as JSON in one attribute. See docs/residue.md.
import * as z from "zod/mini";
import { INVERSES } from "./passes/inverses.ts";
import type { Inverse } from "./passes/pass.ts";

const VERSION = 1;

export type StoredStep = readonly [pass: string, notes: readonly unknown[]];

interface ParsedStep {
  readonly inverse: Inverse;
  readonly notes: unknown[];
}

const envelope = z.object({
  version: z.int(),
  steps: z.array(z.tuple([z.string(), z.array(z.unknown()).check(z.minLength(1))])),
});

/** Printable ASCII without apostrophes, so that every format holds it as it is. */
export function encodeResidue(steps: readonly StoredStep[]): string {
  return JSON.stringify({ version: VERSION, steps }).replace(
    /[^ -&(-~]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** The steps in the order they were applied, or why the text cannot be used. */
export function decodeResidue(text: string | undefined): ParsedStep[] | string {
  const foreign = "it is damaged, or was not written by sciconv";
  const newer = "it was written by a newer version of sciconv";
  let json: unknown;
  try {
    json = JSON.parse(text ?? "");
  } catch {
    return foreign;
  }
  if ((z.object({ version: z.int() }).safeParse(json).data?.version ?? 0) > VERSION) return newer;
  const { data } = envelope.safeParse(json);
  if (data?.version !== VERSION) return foreign;
  const steps: ParsedStep[] = [];
  for (const [name, stored] of data.steps) {
    const inverse = INVERSES.find((candidate) => candidate.name === name);
    if (!inverse) return `it is damaged, or ${newer}`;
    const notes = z.array(inverse.note).safeParse(stored).data;
    if (!notes) return foreign;
    steps.push({ inverse, notes });
  }
  return steps;
}
