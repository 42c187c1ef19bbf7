import {
  type ByteSource,
  DamagedInputError,
  decodeCell,
  decodeUtf8,
  type ErrorDetails,
  type Guard,
  guardOf,
  type NcType,
  readUpTo,
  viewOf,
  type WarningLog,
} from "@sciconv/model/internal";
import { sizeOfType, typeOfTag } from "../nc-type.ts";
import { type NetcdfVariant, VARIANTS } from "../variant.ts";
import {
  type Header,
  type HeaderAttribute,
  type HeaderDimension,
  type HeaderVariable,
  LIST_TAG,
  type Named,
  padded,
} from "./header.ts";

const FIRST_READ_BYTES = 16 << 10;
/** NC_MAX_VAR_DIMS. */
export const MAX_RANK = 1024;

/** The header does not state its size, so it is parsed again with more bytes when they run out. */
class NeedMore {
  readonly end: number;

  constructor(end: number) {
    this.end = end;
  }
}

/** A header that cannot be parsed, with the requirement of OGC 10-092r3 that it breaks. */
export class DamagedHeaderError extends DamagedInputError {
  readonly requirement: number;
  readonly variable: string | undefined;

  constructor(reason: string, details: ErrorDetails, requirement: number, variable: string | undefined) {
    super(reason, details);
    this.requirement = requirement;
    this.variable = variable;
  }
}

/** Where each dimension, attribute and variable lies in the header. */
export type Spans = ReadonlyMap<Named, { readonly start: number; readonly end: number }>;

class HeaderParser {
  at = 4;
  readonly metadata = { objects: 0, attributes: 0, bytes: 0 };
  readonly spans = new Map<Named, { start: number; end: number }>();
  #place = "header";
  #variableName: string | undefined;
  #fieldStart = 4;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #source: ByteSource;
  readonly #variant: NetcdfVariant;
  readonly #warnings: WarningLog;
  readonly #guard: Guard;

  constructor(bytes: Uint8Array, source: ByteSource, variant: NetcdfVariant, warnings: WarningLog) {
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
    this.#source = source;
    this.#variant = variant;
    this.#warnings = warnings;
    this.#guard = guardOf(source);
  }

  header(): Header {
    const records = this.#records();
    const dimensions = this.#list("dimension", () => this.#dimension());
    if (dimensions.filter(({ length }) => length === 0).length > 1) {
      throw this.#damaged("more than one dimension is unlimited", 15);
    }
    this.#place = "global attributes";
    const attributes = this.#list("attribute", () => this.#attribute());
    this.#place = "header";
    const variables = this.#list("variable", () => this.#variable(dimensions));
    return { variant: this.#variant, records, dimensions, attributes, variables };
  }

  get #where(): ErrorDetails {
    return { file: this.#source.name, place: this.#place, offset: this.#fieldStart };
  }

  #damaged(reason: string, requirement = 9): DamagedHeaderError {
    return new DamagedHeaderError(reason, this.#where, requirement, this.#variableName);
  }

  #require(length: number): void {
    const { size } = this.#source;
    if (this.at + length > size) {
      throw this.#damaged(
        `the header is cut short or damaged: it needs ${this.at + length} bytes but the file has ${size}`,
        8,
      );
    }
  }

  #take(length: number): number {
    this.#fieldStart = this.at;
    this.#require(length);
    if (this.at + length > this.#bytes.length) throw new NeedMore(this.at + length);
    this.at += length;
    return this.#fieldStart;
  }

  #unsigned(width: 4 | 8): number {
    const at = this.#take(width);
    return width === 4 ? this.#view.getUint32(at) : Number(this.#view.getBigUint64(at));
  }

  #size(what: string, width: 4 | 8 = VARIANTS[this.#variant].countBytes): number {
    const value = this.#unsigned(width);
    if (!Number.isSafeInteger(value)) throw this.#damaged(`${what} is negative or impossibly large`, 22);
    return value;
  }

  #records(): number | "streaming" {
    const width = VARIANTS[this.#variant].countBytes;
    const at = this.#take(width);
    if (this.#bytes.subarray(at, at + width).every((byte) => byte === 255)) return "streaming";
    this.at = at;
    return this.#size("the number of records");
  }

  /** Padding is skipped unseen: some writers fill it with the character "0". */
  #paddedBytes(length: number): Uint8Array {
    const at = this.#take(padded(length));
    return this.#bytes.subarray(at, at + length);
  }

  #list<T extends Named>(what: keyof typeof LIST_TAG, item: () => T): T[] {
    const tag = this.#unsigned(4);
    if (tag !== 0 && tag !== LIST_TAG[what])
      throw this.#damaged(`expected the ${what} list, found tag ${tag}`);
    const count = this.#size(`the number of ${what}s`);
    if (tag === 0 && count > 0)
      throw this.#damaged(`the ${what} list is marked absent but has ${count} entries`);
    this.#require(count * 8);
    const items: T[] = [];
    while (items.length < count) {
      const start = this.at;
      items.push(item());
      this.metadata[what === "attribute" ? "attributes" : "objects"]++;
      this.metadata.bytes = this.at;
      this.#guard.foresee(this.metadata, this.#where);
      this.spans.set(items[items.length - 1], { start, end: this.at });
    }
    return items;
  }

  #name(): Named {
    const bytes = this.#paddedBytes(this.#size("the length of a name"));
    const name = decodeCell(bytes);
    if (bytes.includes(0)) return { name, spelling: bytes };
    if (decodeUtf8(bytes) === undefined)
      this.#warnings.add("/", `the name "${name}" is not UTF-8; read as Latin-1`);
    return { name };
  }

  #type(): NcType {
    const tag = this.#unsigned(4);
    const type = typeOfTag(tag, this.#variant);
    if (!type) throw this.#damaged(`${tag} is not a type of ${VARIANTS[this.#variant].label}`);
    return type;
  }

  #dimension(): HeaderDimension {
    return { ...this.#name(), length: this.#size("the length of a dimension") };
  }

  #attribute(): HeaderAttribute {
    const { name, spelling } = this.#name();
    const type = this.#type();
    return {
      name,
      spelling,
      type,
      bytes: this.#paddedBytes(this.#size(`the length of ${name}`) * sizeOfType(type)),
    };
  }

  #variable(dimensions: readonly HeaderDimension[]): HeaderVariable {
    const { name, spelling } = this.#name();
    this.#place = `variable ${name}`;
    this.#variableName = name;
    const rank = this.#size("the number of dimensions");
    if (rank > MAX_RANK) throw this.#damaged(`it claims ${rank} dimensions; netCDF allows ${MAX_RANK}`);
    const dimensionIds = Array.from({ length: rank }, (_, axis) => {
      const id = this.#size("a dimension number");
      if (id >= dimensions.length)
        throw this.#damaged(`it uses dimension ${id}, but there are ${dimensions.length}`);
      if (axis > 0 && dimensions[id].length === 0)
        throw this.#damaged("the unlimited dimension is not its first");
      return id;
    });
    const attributes = this.#list("attribute", () => this.#attribute());
    const type = this.#type();
    const { countBytes, offsetBytes } = VARIANTS[this.#variant];
    const vsize = this.#unsigned(countBytes);
    return {
      name,
      spelling,
      dimensionIds,
      attributes,
      type,
      vsize,
      begin: this.#size("its offset", offsetBytes),
    };
  }
}

export async function readHeader(
  source: ByteSource,
  variant: NetcdfVariant,
  warnings: WarningLog,
  signal?: AbortSignal,
): Promise<{ header: Header; headerBytes: number; spans: Spans }> {
  const guard = guardOf(source);
  for (let length = Math.min(FIRST_READ_BYTES, guard.limit("header")); ; ) {
    const parser = new HeaderParser(await readUpTo(source, 0, length, signal), source, variant, warnings);
    try {
      const header = parser.header();
      guard.take(parser.metadata, { file: source.name });
      return { header, headerBytes: parser.at, spans: parser.spans };
    } catch (error) {
      if (!(error instanceof NeedMore)) throw error;
      if (error.end > guard.limit("header"))
        throw guard.refusal("header", `the header is damaged, or takes at least ${error.end} bytes`, {
          file: source.name,
          offset: parser.at,
        });
      length = Math.min(guard.limit("header"), Math.max(4 * length, error.end + FIRST_READ_BYTES));
    }
  }
}
