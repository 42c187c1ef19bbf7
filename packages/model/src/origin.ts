/**
 * How a format stored an object, beyond what the model says: card comments, padding, heap order.
 * A writer of the same format follows the notes wherever they still fit. Not a stable interface.
 */
export interface Origin {
  readonly format: string;
  /** Plain JSON. Finding it may take a pass over the data, so it is only done on request. */
  notes(signal?: AbortSignal): Promise<unknown>;
  /** The origin of a part of the object, if its notes can spare a pass over the whole. */
  partial?(): Origin;
}

/** An origin whose notes are worked out once. */
export function lazyOrigin(format: string, load: (signal?: AbortSignal) => Promise<unknown>): Origin {
  let pending: Promise<unknown> | undefined;
  const notes = (signal?: AbortSignal): Promise<unknown> => {
    pending ??= load(signal).catch((error: unknown) => {
      pending = undefined;
      throw error;
    });
    return pending;
  };
  return { format, notes };
}

/** An origin's notes, checked by a zod schema: undefined if it is not of this format, and null if they are damaged. */
export async function checkedNotes<Notes>(
  origin: Origin | undefined,
  format: string,
  schema: { safeParse(notes: unknown): { readonly data?: Notes } },
  signal?: AbortSignal,
): Promise<Notes | null | undefined> {
  if (origin?.format !== format) return undefined;
  return schema.safeParse(await origin.notes(signal)).data ?? null;
}
