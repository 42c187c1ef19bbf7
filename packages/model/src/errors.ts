import { withoutSecrets } from "./io/url.ts";

/** Where a failure happened, and what the user can do about it. */
export interface ErrorDetails {
  readonly file?: string;
  /** The object concerned, such as `HDU 2 (EVENTS)` or `variable air`. */
  readonly place?: string;
  /** Byte offset in the file. */
  readonly offset?: number;
  /** The way out, as a sentence. */
  readonly hint?: string;
  readonly cause?: unknown;
}

/** Base class of every error that sciconv raises on purpose. */
export abstract class SciconvError extends Error {
  /** The kind of failure, for programs to act on. */
  abstract readonly code: "damaged" | "unsupported" | "usage" | "loss" | "io";
  /** The cause alone, without file, place or hint. */
  readonly reason: string;
  file: string | undefined;
  /** Where in the file, in words, such as an HDU or a variable. */
  readonly place: string | undefined;
  /** The byte concerned. */
  readonly offset: number | undefined;
  /** The way out, if there is one. */
  readonly hint: string | undefined;

  constructor(reason: string, details: ErrorDetails = {}) {
    super(compose(reason, details), details.cause === undefined ? undefined : { cause: details.cause });
    this.reason = reason;
    this.file = details.file && withoutSecrets(details.file);
    this.place = details.place;
    this.offset = details.offset;
    this.hint = details.hint;
  }
}

/** The input breaks its format's rules, or is cut short. */
export class DamagedInputError extends SciconvError {
  override readonly name = "DamagedInputError";
  readonly code = "damaged";
}

/** The input may be fine, but sciconv cannot read it or the target format cannot hold it. */
export class UnsupportedError extends SciconvError {
  override readonly name = "UnsupportedError";
  readonly code = "unsupported";
}

/** The caller made a mistake: an unknown name, a slice out of range, a wrong option. */
export class UsageError extends SciconvError {
  override readonly name = "UsageError";
  readonly code = "usage";
}

/** The conversion would lose something, and the options do not allow that. */
export class LossError extends SciconvError {
  override readonly name = "LossError";
  readonly code = "loss";
}

/** A file could not be opened, read or written. */
export class IoError extends SciconvError {
  override readonly name = "IoError";
  readonly code = "io";
}

function compose(reason: string, { file, place, offset, hint }: ErrorDetails): string {
  const where = [place, offset === undefined ? undefined : `byte ${offset}`].filter(Boolean).join(", ");
  const text = [file && withoutSecrets(file), where, reason].filter(Boolean).join(": ");
  return hint ? `${text}. ${hint}` : text;
}

/** Names the file in an error raised by code that did not know it. */
export function inFile(error: unknown, file: string | undefined): unknown {
  if (error instanceof SciconvError && error.file === undefined && file !== undefined) {
    error.file = withoutSecrets(file);
    error.message = compose(error.reason, error);
  }
  return error;
}

/** The error for bytes that lie past the end of a file. */
export function cutShort(needed: number, actual: number, details: ErrorDetails): DamagedInputError {
  return new DamagedInputError(
    `the file is cut short: it needs ${needed} bytes but has ${actual} (${needed - actual} are absent)`,
    { hint: "Download or copy it again.", ...details },
  );
}

export function shrank(file: string, offset: number): IoError {
  return new IoError("the file shrank while it was being read", { file, offset });
}

/** The error of a format's own writer, for a dataset that the format cannot hold as it is. */
export function misfit(place: string, reason: string): UnsupportedError {
  return new UnsupportedError(reason, { place, hint: "convert() adapts a dataset to the format." });
}
