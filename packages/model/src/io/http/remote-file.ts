// Ranges of one version of a file on an HTTP server (RFC 9110, section 14).
import { IoError } from "../../errors.ts";
import { abortable } from "../abortable.ts";
import { Appender } from "../appender.ts";
import { spooled } from "../chunks.ts";
import type { Spool } from "../sink.ts";
import type { Answer, Client } from "./client.ts";
import type { Question } from "./redirects.ts";

const CUT_OFF = "the answer ended early";

/** Undefined where a browser hides the header from a page of another origin. */
function rangeOf({ headers }: Answer): { start: number; length: number; size?: number } | undefined {
  const [, first, last, size] =
    /^bytes[ =]\s*(\d+)-(\d+)\/(\d+|\*)$/i.exec(headers.get("content-range") ?? "") ?? [];
  if (first === undefined) return undefined;
  const start = Number(first);
  return { start, length: Number(last) + 1 - start, size: size === "*" ? undefined : Number(size) };
}

/** `fetch` unpacks such a body, so its ranges and its length are not those of what we are given. */
function isEncoded({ headers }: Answer): boolean {
  return /gzip|deflate|br|zstd/i.test(headers.get("content-encoding") ?? "");
}

function lengthOf(answer: Answer): number | undefined {
  const text = answer.headers.get("content-length") ?? "";
  return /^\d+$/.test(text) && !isEncoded(answer) ? Number(text) : undefined;
}

export class RemoteFile {
  readonly #client: Client;
  readonly #name: string;
  #size: number | undefined;
  #first: Headers | undefined;
  /** The whole file, from a server that does not give ranges. */
  #copy: Promise<Spool> | undefined;

  constructor(client: Client, name: string) {
    this.#client = client;
    this.#name = name;
  }

  /** Finds the size, and reads as much of `head` as the file has. */
  async open(head: Uint8Array, signal?: AbortSignal): Promise<number> {
    if ((await this.#fetchRange(0, head, signal)) && this.#size !== undefined) return this.#size;
    const copy = await this.#whole(signal);
    await copy.read(0, head.subarray(0, copy.size));
    return copy.size;
  }

  async read(offset: number, target: Uint8Array, signal?: AbortSignal): Promise<void> {
    if (!this.#copy && (await this.#fetchRange(offset, target, signal))) return;
    await (await abortable(signal, () => this.#whole())).read(offset, target);
  }

  async close(): Promise<void> {
    this.#client.stop(new IoError("the file has been closed", { file: this.#name }));
    await (await this.#copy?.catch(() => undefined))?.close();
  }

  #changed(what: string): IoError {
    return new IoError(`the file changed on the server while it was being read (its ${what} is another)`, {
      file: this.#name,
      hint: "Try again.",
    });
  }

  #checkVersion({ headers }: Answer, size: number | undefined): void {
    this.#first ??= headers;
    const both = (name: string): (string | undefined)[] =>
      [this.#first, headers].map((it) => it?.get(name)?.replace(/^W\//, ""));
    const validator = ["ETag", "Last-Modified"].find((name) => !both(name).includes(undefined));
    if (validator && new Set(both(validator)).size > 1) throw this.#changed(validator);
    this.#size ??= size;
    if (size !== undefined && size !== this.#size) throw this.#changed("size");
  }

  /** False if the server does not give ranges. While the size is unknown, the range may pass the end. */
  async #fetchRange(offset: number, target: Uint8Array, signal?: AbortSignal): Promise<boolean> {
    let done = 0;
    const missing = (): number => Math.min(target.length, (this.#size ?? Infinity) - offset) - done;
    const take = async (answer: Answer): Promise<boolean> => {
      if (answer.status === 416 && this.#size !== undefined) throw this.#changed("size");
      // The first answer is the whole file, so there is no need to ask for it again.
      if (answer.status === 200 && !this.#first) this.#copy = Promise.resolve(await this.#store(answer));
      if (answer.status !== 206 || isEncoded(answer)) return false;
      const range = rangeOf(answer);
      this.#checkVersion(answer, range?.size);
      const [asked, start] = [missing(), offset + done];
      const length = range?.length ?? lengthOf(answer) ?? asked;
      // Without Content-Range, only the length shows that it is the range that we asked for.
      const fits = range ? range.start === start : length === asked || this.#size === undefined;
      if (!fits || !(length > 0 && length <= asked)) return false;
      const [first, end] = [done, done + length];
      for (let piece = await answer.next(); piece; piece = await answer.next()) {
        if (done + piece.length > end) {
          done = first;
          return false;
        }
        target.set(piece, done);
        done += piece.length;
      }
      if (done < end) throw new Error(CUT_OFF);
      return true;
    };
    const question = (lastResort: boolean): Question => {
      // Chromium fails a range that comes with a Content-Encoding, which many servers give to a `.gz` file.
      if (lastResort && !this.#first) return {};
      // A connection may drop after its last byte.
      const start = offset + done - (missing() === 0 ? 1 : 0);
      done = start - offset;
      return { range: `bytes=${start}-${start + missing() - 1}` };
    };
    // A server may give less than was asked for.
    while (missing() > 0) {
      if (!(await this.#client.request({ question, take, progress: () => done }, signal))) return false;
      this.#size ??= await this.#askSize(signal);
      if (this.#size === undefined) return false;
    }
    return true;
  }

  /** Some addresses are signed for GET alone. The download that follows shows any real fault. */
  #askSize(signal?: AbortSignal): Promise<number | undefined> {
    const take = async (answer: Answer): Promise<number | undefined> => {
      this.#checkVersion(answer, undefined);
      return lengthOf(answer) || undefined;
    };
    return this.#client
      .request({ question: () => ({ method: "HEAD" }), take }, signal)
      .catch(() => undefined);
  }

  #whole(signal?: AbortSignal): Promise<Spool> {
    this.#copy ??= this.#client.request(
      { question: () => ({}), take: (answer) => this.#store(answer) },
      signal,
    );
    return this.#copy;
  }

  #store(answer: Answer): Promise<Spool> {
    if (answer.status !== 200)
      throw new IoError(`the server answers with status ${answer.status} when asked for the whole file`, {
        file: this.#name,
      });
    const length = lengthOf(answer);
    // Of a file that nothing has been read from, any version will do.
    if (this.#first) this.#checkVersion(answer, undefined);
    return spooled(this.#name, async (sink) => {
      const appender = new Appender(sink, 0);
      for (let piece = await answer.next(); piece; piece = await answer.next()) await appender.add(piece);
      await appender.flush();
      if (appender.position < (length ?? 0)) throw new Error(CUT_OFF);
      if (appender.position !== (this.#size ?? appender.position)) throw this.#changed("size");
    });
  }
}
