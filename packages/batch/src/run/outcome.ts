import type { ReportEntry } from "@sciconv/convert";
import { SciconvError } from "@sciconv/model/internal";

export interface Setback {
  readonly status: "failed" | "skipped";
  readonly code: string;
  readonly message: string;
}

/** What became of one file. A queue stores it as a job's result. */
export type Outcome = { readonly status: "converted"; readonly entries: readonly ReportEntry[] } | Setback;

export function skip(code: string, message: string): Setback {
  return { status: "skipped", code, message };
}

export function fail(code: string, message: string): Setback {
  return { status: "failed", code, message };
}

export function failure(error: unknown): Setback {
  if (error instanceof SciconvError) return fail(error.code, error.message);
  const { message = String(error), syscall } = error as NodeJS.ErrnoException;
  return syscall === undefined ? fail("internal", `internal error: ${message}`) : fail("io", message);
}
