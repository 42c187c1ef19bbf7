// What the grammar asks of a header beyond being parseable (requirements 1, 9 and 22 to 24).
import { decodeUtf8, type Finding, hexByte, quoted } from "@sciconv/model/internal";
import type { Spans } from "../header/decode.ts";
import { type HeaderAttribute, type Named, padded } from "../header/header.ts";
import type { Slab } from "../layout.ts";
import { sizeOfType } from "../nc-type.ts";
import type { StoredFile } from "../notes.ts";
import { VARIANTS } from "../variant.ts";
import type { Report } from "./report.ts";

type Place = Finding["place"];

const MAX_INT = 2 ** 31 - 1;
const OVERFLOWED_VSIZE = 2 ** 32 - 1;
/** NC_MAX_NAME. */
const MAX_NAME_BYTES = 256;

function nameFault(bytes: Uint8Array): string | undefined {
  const name = decodeUtf8(bytes);
  if (name === undefined) return "the name is not UTF-8";
  if (name === "") return "the name is empty";
  const [illegal] = /[^ -.0-~\u0080-\u{10ffff}]/u.exec(name) ?? [];
  if (illegal) return `a name cannot hold the character ${quoted(illegal)}`;
  if (!/^[\w\u0080-\u{10ffff}]/u.test(name)) return `a name cannot start with ${quoted(name[0])}`;
  if (name.endsWith(" ")) return "the name ends with a space";
  return name === name.normalize("NFC") ? undefined : "the name is not in Unicode normal form C";
}

class HeaderChecks {
  readonly #file: StoredFile & { spans: Spans };
  readonly #bytes: Uint8Array;
  readonly #report: Report;
  readonly #countBytes: number;

  constructor(file: StoredFile & { spans: Spans }, bytes: Uint8Array, report: Report) {
    this.#file = file;
    this.#bytes = bytes;
    this.#report = report;
    this.#countBytes = VARIANTS[file.header.variant].countBytes;
  }

  all(): void {
    const { header, layout } = this.#file;
    this.#records();
    this.#names(header.dimensions, (dimension) => ({ dimension }));
    for (const dimension of header.dimensions) {
      const at = this.#span(dimension).end - this.#countBytes;
      this.#nonNegative("the length", dimension.length, at, { dimension: dimension.name });
    }
    this.#attributes(header.attributes, undefined);
    this.#names(header.variables, (variable) => ({ variable }));
    for (const slab of [...layout.fixed, ...layout.perRecord]) this.#variable(slab);
  }

  #span(item: Named): { start: number; end: number } {
    return this.#file.spans.get(item) ?? { start: 0, end: 0 };
  }

  #nonNegative(what: string, value: number, offset: number, place?: Place): void {
    if (this.#countBytes === 4 && value > MAX_INT)
      this.#report("error", 22, `${what} is ${value - 2 ** 32}, but cannot be negative`, offset, place);
  }

  #records(): void {
    const { records, dimensions } = this.#file.header;
    if (records === "streaming") return;
    this.#nonNegative("the number of records", records, 4);
    if (records > 0 && dimensions.every(({ length }) => length > 0))
      this.#report("warning", 17, `the header counts ${records} records, but no dimension is unlimited`, 4);
  }

  #padding(what: string, start: number, length: number, place: Place): void {
    const odd = this.#bytes.subarray(start + length, start + padded(length)).findIndex((byte) => byte !== 0);
    if (odd < 0) return;
    const at = start + length + odd;
    this.#report("error", 22, `the ${what} is padded with ${hexByte(this.#bytes[at])}, not NUL`, at, place);
  }

  #names(items: readonly Named[], placeOf: (name: string) => Place): void {
    const seen = new Set<string>();
    for (const item of items) {
      const place = placeOf(item.name);
      const { start } = this.#span(item);
      const first = start + this.#countBytes;
      const length = this.#bytes.subarray(start, first).reduce((total, byte) => total * 256 + byte, 0);
      const stored = this.#bytes.subarray(first, first + length);
      const fault = nameFault(item.spelling ? stored.subarray(0, stored.indexOf(0)) : stored);
      if (fault) this.#report("error", 9, fault, first, place);
      // The reference library itself leaves these behind when it renames in place.
      else if (item.spelling) this.#report("warning", 9, "the stored name goes on past a NUL", first, place);
      if (length > MAX_NAME_BYTES) {
        const message = `the name has ${length} bytes; the netCDF library allows ${MAX_NAME_BYTES}`;
        this.#report("warning", 9, message, first, place);
      }
      if (seen.has(item.name)) this.#report("error", 1, "the name is already in use", first, place);
      seen.add(item.name);
      this.#padding("name", first, length, place);
    }
  }

  #attributes(attributes: readonly HeaderAttribute[], variable: string | undefined): void {
    this.#names(attributes, (attribute) => ({ variable, attribute }));
    for (const attribute of attributes) {
      const { length } = attribute.bytes;
      const place = { variable, attribute: attribute.name };
      this.#padding("value", this.#span(attribute).end - padded(length), length, place);
    }
  }

  #variable({ variable, bytes }: Slab): void {
    const { name, type, vsize, begin, attributes } = variable;
    const { variant } = this.#file.header;
    const place = { variable: name };
    this.#attributes(attributes, name);
    const fill = attributes.find((attribute) => attribute.name === "_FillValue");
    if (fill && (fill.type !== type || fill.bytes.length !== sizeOfType(type))) {
      const count = fill.bytes.length / sizeOfType(fill.type);
      const message = `the fill value should be one ${type}, but is ${count} of type ${fill.type}`;
      this.#report("warning", 22, message, this.#span(fill).start, { ...place, attribute: fill.name });
    }
    const beginAt = this.#span(variable).end - VARIANTS[variant].offsetBytes;
    const expected = variant === "cdf5" ? padded(bytes) : Math.min(padded(bytes), OVERFLOWED_VSIZE);
    // The field is redundant, and readers work the size out from the shape.
    if (vsize !== expected) {
      const message = `vsize is ${vsize}, but the shape and type give ${expected}`;
      this.#report("warning", 9, message, beginAt - this.#countBytes, place);
    }
    if (variant === "cdf1" && begin > MAX_INT)
      this.#report("error", 23, `the offset is ${begin - 2 ** 32}, but cannot be negative`, beginAt, place);
  }
}

export function checkHeader(file: StoredFile & { spans: Spans }, bytes: Uint8Array, report: Report): void {
  new HeaderChecks(file, bytes, report).all();
}
