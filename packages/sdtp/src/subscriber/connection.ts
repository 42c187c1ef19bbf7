// Single requests to a provider, over mutual TLS.
import type { IncomingMessage } from "node:http";
import { Agent, request } from "node:https";
import { createSecureContext, rootCertificates, type SecureContextOptions } from "node:tls";
import { UsageError } from "@sciconv/model/internal";
import type { Credentials } from "../credentials.ts";
import { codeOf } from "../disk.ts";
import { TRANSACTION_HEADER } from "../protocol/file-entry.ts";
import { toTimer } from "../tasks.ts";
import { brokenOff, RequestError, refused, unreachable } from "./request-error.ts";
import type { ConnectSettings } from "./settings.ts";

export interface Call {
  readonly method: "GET" | "DELETE" | "PUT";
  readonly path: string;
  readonly successes: readonly number[];
  /** Only a download follows redirects: elsewhere the 200 of another page would pass for success. */
  readonly isDownload?: boolean;
}

export interface Answer {
  readonly url: URL;
  readonly status: number;
  readonly transaction: string | undefined;
  /** As sent. A Content-Encoding is not undone, since some servers give one to any file that ends in .gz. */
  readonly body: AsyncIterable<Buffer>;
}

const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 10;
const MAX_ERROR_BYTES = 16_384;

export function toBaseUrl(given: string | URL): string {
  const url = URL.canParse(String(given)) ? new URL(given) : undefined;
  if (url?.protocol !== "https:" || url.search || url.hash || url.username || url.password)
    throw new UsageError("the base URL must start with https://, and have no user, query or fragment", {
      hint: "For example: https://provider.example/sdtp/v1",
    });
  return url.origin + url.pathname.replace(/\/+$/, "");
}

/** Undefined if there is more than `limit`. */
export async function readAll(
  body: AsyncIterable<Buffer>,
  limit = MAX_ERROR_BYTES,
): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > limit) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function* bodyOf(
  response: IncomingMessage,
  url: URL,
  transaction: string | undefined,
): AsyncGenerator<Buffer> {
  try {
    yield* response;
  } catch (error) {
    throw brokenOff(url, error, transaction);
  }
}

export class Connection {
  readonly #base: string;
  readonly #signal: AbortSignal;
  readonly #timeout: number;
  readonly #tls: Credentials & SecureContextOptions;
  readonly #agents = new Map<"provider" | "elsewhere", Agent>();

  constructor(
    base: string,
    credentials: Credentials,
    { tlsMax, timeout }: ConnectSettings,
    signal: AbortSignal,
  ) {
    this.#base = base;
    this.#signal = signal;
    this.#timeout = timeout;
    this.#tls = { ...credentials, maxVersion: `TLSv${tlsMax}` };
  }

  /** A redirect may lead to another host, such as an object store, that has a well-known authority. */
  #agentFor({ origin }: URL): Agent {
    const kind = origin === new URL(this.#base).origin ? "provider" : "elsewhere";
    const known = this.#agents.get(kind);
    if (known) return known;
    const { ca } = this.#tls;
    const secureContext = createSecureContext({
      ...this.#tls,
      ca: ca && kind === "elsewhere" ? [ca, ...rootCertificates] : ca,
    });
    const agent = new Agent({ secureContext, keepAlive: true, rejectUnauthorized: true });
    this.#agents.set(kind, agent);
    return agent;
  }

  #send(call: Call, url: URL): Promise<IncomingMessage> {
    const headers = {
      Accept: call.isDownload ? "*/*" : "application/json",
      "Accept-Encoding": "identity",
      "User-Agent": "sciconv",
    };
    const agent = this.#agentFor(url);
    return new Promise((resolve, reject) => {
      let response: IncomingMessage | undefined;
      const sent = request(url, {
        method: call.method,
        headers,
        agent,
        signal: this.#signal,
        timeout: toTimer(this.#timeout),
      });
      sent.on("response", (received) => {
        response = received;
        resolve(received);
      });
      sent.on("timeout", () =>
        (response ?? sent).destroy(new Error(`nothing came for ${this.#timeout} seconds`)),
      );
      sent.on("error", (error) => {
        // The provider closed an idle connection just as we used it. Every request of SDTP can be repeated.
        if (!response && sent.reusedSocket && codeOf(error) === "ECONNRESET") resolve(this.#send(call, url));
        else reject(unreachable(url, error));
      });
      sent.end();
    });
  }

  async exchange<T>(call: Call, read: (answer: Answer) => Promise<T>): Promise<T> {
    let url = new URL(this.#base + call.path);
    let transaction: string | undefined;
    for (let redirects = 0; ; redirects++) {
      const response = await this.#send(call, url);
      try {
        const { statusCode: status = 0, headers } = response;
        transaction ??= headers[TRANSACTION_HEADER.toLowerCase()]?.toString().slice(0, 100);
        const body = bodyOf(response, url, transaction);
        if (call.successes.includes(status)) return await read({ url, status, transaction, body });
        const text = String(await readAll(body).catch(() => ""));
        const { location } = headers;
        if (!call.isDownload || !REDIRECTS.includes(status) || !location)
          throw refused(url, status, text, transaction, headers["retry-after"]);
        const next = URL.canParse(location, url.href) ? new URL(location, url) : undefined;
        if (next?.protocol !== "https:")
          throw new RequestError("it redirects to a URL that is not https", url, {
            transaction,
            lasting: true,
          });
        if (redirects === MAX_REDIRECTS)
          throw new RequestError(`it redirects more than ${MAX_REDIRECTS} times`, url, {
            transaction,
            lasting: true,
          });
        url = next;
      } finally {
        if (!response.readableEnded) response.destroy();
      }
    }
  }

  close(): void {
    for (const agent of this.#agents.values()) agent.destroy();
  }
}
