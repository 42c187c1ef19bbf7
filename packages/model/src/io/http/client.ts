// Requests to one URL, with time-outs and retries.
import { IoError, SciconvError } from "../../errors.ts";
import { abortable, onAbort } from "../abortable.ts";
import { StreamReader } from "../streams.ts";
import { discard, follow, type Question } from "./redirects.ts";
import type { Settings } from "./settings.ts";

const PASSING_STATUSES = [408, 425, 429, 500, 502, 503, 504];
/** An unknown host, a forbidden port or a bad certificate will be the same in a moment. */
const LASTING_FAULTS = /ENOTFOUND|CERT|ERR_SSL|ERR_TLS|SELF_SIGNED|UNABLE_TO_|bad port/;
const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS, LONGEST_ASKED_PAUSE_MS] = [250, 15_000, 300_000];
const MAX_REQUESTS = 6;

export interface Answer {
  readonly status: number;
  readonly headers: Headers;
  /** The next piece of the body, or undefined at its end. */
  next(): Promise<Uint8Array | undefined>;
}

interface Exchange<T> {
  /**
   * Called for each try, so that it can ask for only what is still missing. `lastResort` is set for the last
   * try, if a browser failed the one before without saying why.
   */
  question(lastResort: boolean): Question;
  /** A try that makes this grow starts the count of retries again. */
  progress?(): number;
  /** Any error but a SciconvError leads to another try. */
  take(answer: Answer): Promise<T>;
}

/** In milliseconds. A date is set against the server's own clock. */
function askedPause(headers: Headers): number {
  const text = headers.get("retry-after") ?? "";
  if (/^\d+$/.test(text)) return 1000 * Number(text);
  return Date.parse(text) - (Date.parse(headers.get("date") ?? "") || Date.now()) || 0;
}

function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout>;
  const wait = (): Promise<void> =>
    new Promise((resolve) => {
      timer = setTimeout(resolve, milliseconds);
    });
  return abortable(signal, wait).finally(() => clearTimeout(timer));
}

/** `fetch` keeps the real fault in `cause`. Only words are taken, since the objects may hold the URL. */
function describe(error: unknown): string {
  const fault = ((error as Error).cause ?? error) as Error & { code?: unknown };
  const words = (fault.message ?? "").replace(/\w+:\/\/\S+/g, "the address").split("\n")[0];
  const code = typeof fault.code === "string" && !words.includes(fault.code) ? fault.code : "";
  return words && code ? `${words} (${code})` : words || code;
}

export class Client {
  readonly #settings: Settings;
  /** Where the redirects last led. */
  #address: URL;
  /** A Retry-After holds for every request. */
  #notBefore = 0;
  readonly #running = new Set<AbortController>();
  readonly #waiting: (() => void)[] = [];
  #free = MAX_REQUESTS;
  #stopped: { readonly reason: unknown } | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#address = settings.url;
  }

  /** Fails the requests that are under way, and all later ones. */
  stop(reason: unknown): void {
    this.#stopped ??= { reason };
    for (const request of this.#running) request.abort(reason);
  }

  async request<T>(exchange: Exchange<T>, signal?: AbortSignal): Promise<T> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    const control = new AbortController();
    this.#running.add(control);
    try {
      if (this.#stopped) throw this.#stopped.reason;
      const stop = (): void => control.abort(signal?.reason);
      return await onAbort(signal, stop, () => this.#persist(exchange, control.signal));
    } finally {
      this.#running.delete(control);
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    }
  }

  async #persist<T>(exchange: Exchange<T>, signal: AbortSignal): Promise<T> {
    const { name: file, retries } = this.#settings;
    let unexplained = false;
    for (let failures = 0; ; failures++) {
      while (Date.now() < this.#notBefore) await sleep(this.#notBefore - Date.now(), signal);
      const before = exchange.progress?.();
      try {
        return await this.#try(exchange, unexplained && failures === retries, signal);
      } catch (error) {
        signal.throwIfAborted();
        if (error instanceof SciconvError) throw error;
        const fault = describe(error);
        unexplained = (error as Error).name === "TypeError" && (error as Error).cause === undefined;
        if (exchange.progress?.() !== before) failures = 0;
        if (failures >= retries || LASTING_FAULTS.test(fault))
          throw new IoError(`cannot fetch: ${fault}${failures > 0 ? `, in ${failures + 1} tries` : ""}`, {
            file,
          });
        // At random, so that many clients do not all come back at once.
        const pause = Math.min(FIRST_PAUSE_MS * 2 ** failures, LONGEST_PAUSE_MS) * (1 - Math.random() / 2);
        await sleep(pause, signal);
      }
    }
  }

  async #try<T>(exchange: Exchange<T>, lastResort: boolean, signal: AbortSignal): Promise<T> {
    const { timeout } = this.#settings;
    const control = new AbortController();
    const inTime = async <R>(work: () => Promise<R>): Promise<R> => {
      const giveUp = (): void => control.abort(new Error(`the server was silent for ${timeout} s`));
      const timer = setTimeout(giveUp, 1000 * timeout);
      return abortable(control.signal, work).finally(() => clearTimeout(timer));
    };
    const run = async (): Promise<T> => {
      const response = await inTime(() => this.#ask(exchange.question(lastResort), control.signal));
      const body = new StreamReader(response.body ?? []);
      try {
        this.#checkStatus(response);
        const { status, headers } = response;
        return await exchange.take({ status, headers, next: () => inTime(() => body.next()) });
      } finally {
        body.close();
      }
    };
    return onAbort(signal, () => control.abort(signal.reason), run);
  }

  async #ask(question: Question, signal: AbortSignal): Promise<Response> {
    const [home, start] = [this.#settings.url, this.#address];
    let [response, address] = await follow(this.#settings, start, question, signal);
    // A signed address expires, and the first one then gives another.
    if (start !== home && response.status >= 400 && !PASSING_STATUSES.includes(response.status)) {
      discard(response);
      [response, address] = await follow(this.#settings, home, question, signal);
    }
    if (response.ok) this.#address = address;
    return response;
  }

  /** The server's own words are left out: they may repeat what it was sent. */
  #checkStatus({ status, headers }: Response): void {
    if (status === 200 || status === 206 || status === 416) return;
    const file = this.#settings.name;
    const said = `the server answers with status ${status}`;
    if (PASSING_STATUSES.includes(status)) {
      const pause = askedPause(headers);
      if (pause > LONGEST_ASKED_PAUSE_MS)
        throw new IoError(`${said}, and asks for a wait of ${Math.round(pause / 1000)} s`, {
          file,
          hint: "Try later.",
        });
      this.#notBefore = Math.max(this.#notBefore, Date.now() + pause);
      throw new Error(said);
    }
    if (status === 401 || status === 403)
      throw new IoError(`${said} (access denied)`, {
        file,
        hint: "Give credentials with --header (the option http.headers). They do not follow a redirect to another origin.",
      });
    throw new IoError(status === 404 || status === 410 ? `${said} (no such file)` : said, { file });
  }
}
