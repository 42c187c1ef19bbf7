import { DamagedInputError } from "@sciconv/model/internal";
import type { StoredHdu } from "./structure.ts";

/** Damage to the data of an HDU. */
export class DamagedPartError extends DamagedInputError {
  /** Such as `tile 3` or `column 2, row 9`. */
  readonly part: string;

  constructor({ source, header }: StoredHdu, part: string, reason: string, offset?: number) {
    super(reason, { file: source.name, place: `${header.place}, ${part}`, offset });
    this.part = part;
  }
}
