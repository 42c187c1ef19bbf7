// What a validator reports, in any format.

/** One way in which a file departs from its standard. */
export interface Finding {
  /** Only an error makes a file invalid. */
  readonly severity: "error" | "warning" | "advice";
  /** Empty for the file as a whole. */
  readonly place: {
    /** 0 for the primary HDU. */
    readonly hdu?: number;
    readonly extname?: string;
    /** The 80-byte record within the header, from 1. */
    readonly card?: number;
    readonly keyword?: string;
    /** A DataMap record, from 0. */
    readonly record?: number;
    /** From 1. */
    readonly row?: number;
    /** From 1, as in the column keywords. */
    readonly column?: number;
    readonly dimension?: string;
    readonly variable?: string;
    readonly attribute?: string;
  };
  /** In the file, after any whole-file compression is undone. */
  readonly offset?: number;
  /** Such as `FITS 4.0 section 4.4.1.1`. */
  readonly clause: string;
  readonly message: string;
}

/** Adds a finding to a run of like ones. Past the cap it is only counted, and `make` is not called. */
export type FindingSeries = (make: () => Finding) => void;

const MAX_ALIKE = 10;
const MAX_QUOTED = 70;

/** Text from a file, for a message. */
export function quoted(text: string): string {
  return `'${text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}...` : text}'`;
}

export function hexByte(byte: number): string {
  return `0x${byte.toString(16).padStart(2, "0")}`;
}

/** Collects findings, and caps those that repeat so that memory does not grow with the data. */
export class FindingLog {
  errors = 0;
  readonly #kept: Finding[] = [];
  readonly #leftOutAfter = new Map<Finding, number>();
  readonly #alike = new Map<string, FindingSeries>();

  series(): FindingSeries {
    let count = 0;
    let last: Finding;
    return (make) => {
      if (++count > MAX_ALIKE) this.#leftOutAfter.set(last, count - MAX_ALIKE);
      else {
        last = make();
        this.#kept.push(last);
      }
      if (last.severity === "error") this.errors++;
    };
  }

  /** Findings are alike if they are in one HDU and differ only in numbers and quoted text. */
  add(finding: Finding): void {
    const { severity, clause, place, message } = finding;
    const key = [severity, clause, place.hdu, message.replace(/'.*'|0x\w+|-?\d+/gs, "")].join("\0");
    const series = this.#alike.get(key) ?? this.series();
    this.#alike.set(key, series);
    series(() => finding);
  }

  /** In the order of the file. */
  findings(): Finding[] {
    const noted = this.#kept.map((finding): Finding => {
      const { severity, place, offset, clause } = finding;
      const more = this.#leftOutAfter.get(finding);
      return {
        severity,
        place: Object.fromEntries(Object.entries(place).filter(([, part]) => part !== undefined)),
        ...(offset === undefined ? {} : { offset }),
        clause,
        message: more ? `${finding.message} (and ${more} more like it)` : finding.message,
      };
    });
    const position = ({ offset }: Finding): number => offset ?? Number.MAX_SAFE_INTEGER;
    return noted.sort((a, b) => (a.place.hdu ?? 0) - (b.place.hdu ?? 0) || position(a) - position(b));
  }
}
