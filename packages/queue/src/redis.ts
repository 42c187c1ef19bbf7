// Reaching Redis through BullMQ. The client's errors can hold the password, so only their words are passed on.
import { IoError, UsageError, withoutSecrets } from "@sciconv/model/internal";
import type * as BullMq from "bullmq";
import type { QueueOptions } from "./options.ts";

/** How long a farewell to a Redis that may be gone can take. */
const CLOSING_MS = 5000;

type Library = Pick<typeof BullMq, "Queue" | "QueueEvents" | "Worker" | "UnrecoverableError">;

export async function loadBullMq(): Promise<Library> {
  // It is CommonJS, whose exports a bundle gives as `default`.
  const library: Library & { default?: Library } = await import("bullmq");
  return library.default ?? library;
}

export async function briefly(work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((resolve) => {
    timer = setTimeout(resolve, CLOSING_MS);
  });
  await Promise.race([work.catch(() => {}), late]);
  clearTimeout(timer);
}

function addressOf(queue: string): BullMq.RedisOptions {
  try {
    const { protocol, hostname, port, username, password, pathname, search } = new URL(queue);
    if (/^rediss?:$/.test(protocol) && hostname && /^\/?\d*$/.test(pathname) && !search)
      return {
        host: hostname.replace(/^\[|\]$/g, ""),
        port: Number(port || 6379),
        db: Number(pathname.slice(1)),
        username: decodeURIComponent(username) || undefined,
        password: decodeURIComponent(password) || process.env.SCICONV_REDIS_PASSWORD || undefined,
        tls: protocol === "rediss:" ? {} : undefined,
      };
  } catch {}
  throw new UsageError("the queue must be given as redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE]", {
    hint: "In a password, write % / ? # and @ as %25 %2F %3F %23 and %40.",
  });
}

interface Client {
  on(event: "error", listener: (error: Error) => void): unknown;
  waitUntilReady(): Promise<unknown>;
  close(force?: boolean): Promise<void>;
}

export class Redis {
  readonly queueName: string;
  /** Without secrets. */
  readonly name: string;
  readonly connection: BullMq.RedisOptions;
  readonly #onNotice: QueueOptions["onNotice"];
  #wasReached = false;
  #isClosing = false;
  #lastFault: string | undefined;
  #lastNotice = 0;

  constructor({ queue, queueName = "sciconv", onNotice }: QueueOptions) {
    if (typeof queueName !== "string" || !/^[\w.-]+$/.test(queueName))
      throw new UsageError("the name of a queue must be of letters, digits, dots, hyphens and underscores");
    this.queueName = queueName;
    // A wrong address fails at once. A Redis that was there is waited for.
    const retryStrategy = (tries: number): number | null =>
      this.#wasReached && !this.#isClosing ? Math.min(200 * tries, 3000) : null;
    this.connection = { ...addressOf(queue), retryStrategy, maxRetriesPerRequest: null };
    this.name = withoutSecrets(queue);
    this.#onNotice = onNotice;
  }

  error(cause: unknown): IoError {
    return new IoError(`cannot use the queue: ${this.#lastFault ?? (cause as Error).message}`, {
      file: this.name,
    });
  }

  /** Waits for clients that have just been made. If that fails, they are closed. */
  async connect(clients: readonly Client[]): Promise<void> {
    for (const client of clients) client.on("error", (error) => this.#hear(error));
    try {
      await Promise.all(clients.map((client) => client.waitUntilReady()));
      // The client goes on in database 0 if Redis has not the one that was asked for.
      if (this.#lastFault) throw new Error(this.#lastFault);
      this.#wasReached = true;
    } catch (cause) {
      const error = this.error(cause);
      await this.close(clients);
      throw error;
    }
  }

  async close(clients: readonly Client[]): Promise<void> {
    this.#isClosing = true;
    await briefly(Promise.allSettled(clients.map((client) => client.close(true))));
  }

  #hear({ message, code }: NodeJS.ErrnoException): void {
    if (!this.#wasReached) this.#lastFault ??= message || code;
    else if (!this.#isClosing && Date.now() - this.#lastNotice > 30_000) {
      this.#lastNotice = Date.now();
      this.#onNotice?.(`${this.name}: ${message || code}; carrying on`);
    }
  }
}
