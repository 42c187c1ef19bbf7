import type { SciconvError } from "@sciconv/model";

/** An error as plain data, since a class does not survive the way from a worker. */
export interface Failure extends Partial<Pick<SciconvError, "file" | "place" | "offset" | "hint">> {
  readonly code: SciconvError["code"] | "unexpected";
  readonly reason: string;
}

export function failureOf(error: unknown): Failure {
  const { code, reason, file, place, offset, hint, message } = (error ?? {}) as Partial<Failure & Error>;
  if (code !== undefined && reason !== undefined) return { code, reason, file, place, offset, hint };
  return {
    code: "unexpected",
    reason: message ?? String(error),
    hint: "Reload the page and try again. If that does not help, it is a fault in sciconv: please report it.",
  };
}
