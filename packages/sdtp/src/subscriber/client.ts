// The requests of the ICD, with the patience that its section 4 asks for.
import { UnsupportedError } from "@sciconv/model/internal";
import { loadCredentials } from "../credentials.ts";
import { type Log, logTo, messageOf } from "../log.ts";
import { type Listed, parseFileList } from "../protocol/file-list.ts";
import type { Tags } from "../protocol/tags.ts";
import { Gate, sleep, unlimited } from "../tasks.ts";
import { type Answer, type Call, Connection, readAll, toBaseUrl } from "./connection.ts";
import { RequestError, withoutQuery } from "./request-error.ts";
import type { ConnectSettings } from "./settings.ts";

const MAX_LIST_BYTES = 64 << 20;
const MAX_DELAY_SECONDS = 60;
const MAX_RETRY_AFTER_SECONDS = 3600;

/** After a 429, one more download at a time is tried for each of this many that succeed. */
const RECOVERY_DOWNLOADS = 100;

type Settings = ConnectSettings & { readonly parallel?: number };

export class Client {
  readonly base: string;
  readonly log: Log;
  readonly signal: AbortSignal;
  readonly #settings: Settings;
  readonly #connection: Connection;
  readonly #downloads: Gate;
  #successes = 0;
  /** No request starts before this. */
  #quietUntil = 0;

  private constructor(base: string, settings: Settings, signal: AbortSignal, connection: Connection) {
    this.base = base;
    this.log = logTo(settings.onLog);
    this.signal = signal;
    this.#settings = settings;
    this.#connection = connection;
    this.#downloads = new Gate(settings.parallel ?? 1);
  }

  static async open(url: string | URL, settings: Settings): Promise<Client> {
    const base = toBaseUrl(url);
    const signal = unlimited(settings.signal);
    const credentials = await loadCredentials(settings, logTo(settings.onLog));
    return new Client(base, settings, signal, new Connection(base, credentials, settings, signal));
  }

  /** The seconds to wait after so many earlier failures. */
  delayAfter(failures: number): number {
    const { retryDelay } = this.#settings;
    return Math.min(retryDelay * 2 ** Math.min(failures, 30), Math.max(retryDelay, MAX_DELAY_SECONDS));
  }

  async #tryOnce<T>(call: Call, read: (answer: Answer) => Promise<T>, refusals: number): Promise<T> {
    while (performance.now() < this.#quietUntil)
      await sleep((this.#quietUntil - performance.now()) / 1000, this.signal);
    try {
      return await this.#connection.exchange(call, read);
    } catch (error) {
      this.signal.throwIfAborted();
      if (!(error instanceof RequestError)) throw error;
      const isBusy = error.status === 429;
      const seconds = Math.max(
        Math.min(error.retryAfter ?? 0, MAX_RETRY_AFTER_SECONDS),
        isBusy ? this.delayAfter(refusals) : 0,
      );
      this.#quietUntil = Math.max(this.#quietUntil, performance.now() + seconds * 1000);
      if (isBusy && call.isDownload) {
        this.#downloads.width = Math.max(1, Math.min(this.#downloads.width, this.#downloads.running) - 1);
        this.#successes = 0;
      }
      throw error;
    }
  }

  /** A 429 is no fault of the file's, so it has its own count of tries. */
  async #ask<T>(call: Call, read: (answer: Answer) => Promise<T>): Promise<T> {
    for (let refusals = 0; ; refusals++) {
      const run = (): Promise<T> => this.#tryOnce(call, read, refusals);
      try {
        return await (call.isDownload ? this.#downloads.pass(run) : run());
      } catch (error) {
        if (
          !(error instanceof RequestError) ||
          error.status !== 429 ||
          refusals >= this.#settings.busyRetries
        )
          throw error;
        this.log("warning", `backing off: ${error.message}`, { transaction: error.transaction });
      }
    }
  }

  async #retrying<T>(work: () => Promise<T>, isFinal: (error: RequestError) => boolean): Promise<T> {
    for (let failures = 0; ; failures++) {
      try {
        return await work();
      } catch (error) {
        this.signal.throwIfAborted();
        const failed = error instanceof RequestError ? error : undefined;
        if (
          failures >= this.#settings.retries ||
          (failed && (failed.lasting || failed.status === 429 || isFinal(failed)))
        )
          throw error;
        this.log("warning", `will try again: ${messageOf(error)}`, { transaction: failed?.transaction });
        await sleep(this.delayAfter(failures), this.signal);
      }
    }
  }

  list(tags: Tags, maxfile: number | undefined, startfileid: number | undefined): Promise<Listed[]> {
    const query = new URLSearchParams(tags);
    if (maxfile) query.set("maxfile", String(maxfile));
    if (startfileid) query.set("startfileid", String(startfileid));
    const path = `/files${query.size > 0 ? `?${query}` : ""}`;
    const read = async ({ url, body, transaction }: Answer): Promise<Listed[]> => {
      const [file, bytes] = [withoutQuery(url), await readAll(body, MAX_LIST_BYTES)];
      try {
        if (!bytes)
          throw new UnsupportedError("the file list is larger than 64 MB", { file, hint: "Use --maxfile." });
        const listed = parseFileList(bytes, file);
        this.log("info", `GET ${path}: ${listed.length} listed`, { transaction });
        return listed;
      } catch (error) {
        this.log("info", `GET ${path}: unusable`, { transaction });
        throw error;
      }
    };
    return this.#retrying(
      () => this.#ask({ method: "GET", path, successes: [200] }, read),
      () => false,
    );
  }

  async download(fileid: number, save: (answer: Answer) => Promise<void>): Promise<void> {
    await this.#ask({ method: "GET", path: `/files/${fileid}`, successes: [200], isDownload: true }, save);
    if (++this.#successes % RECOVERY_DOWNLOADS === 0)
      this.#downloads.width = Math.min(this.#downloads.width + 1, this.#settings.parallel ?? 1);
  }

  #withoutBody(call: Call): Promise<Answer> {
    return this.#ask(call, async (answer) => {
      await readAll(answer.body);
      return answer;
    });
  }

  /** Table 4-2 lets a provider answer 404 for an entry that has gone already. */
  acknowledge(fileid: number): Promise<Answer> {
    return this.#withoutBody({ method: "DELETE", path: `/files/${fileid}`, successes: [200, 204, 404] });
  }

  /** Real providers answer 200 or 201, and 409 for a certificate that they know. 503 means that the window is shut. */
  register(): Promise<Answer> {
    const call: Call = { method: "PUT", path: "/register", successes: [200, 201, 204, 409] };
    return this.#retrying(
      () => this.#withoutBody(call),
      ({ status }) => status === 503,
    );
  }

  close(): void {
    this.#connection.close();
  }
}
