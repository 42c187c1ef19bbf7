// Says why a request failed, and whether another try could help.
import { STATUS_CODES } from "node:http";
import { IoError } from "@sciconv/model/internal";
import { codeOf } from "../disk.ts";
import { messageOf } from "../log.ts";

interface Circumstances {
  readonly status?: number;
  readonly transaction?: string;
  /** The seconds that the provider asks us to wait. */
  readonly retryAfter?: number;
  /** Someone has to change something before the request can succeed. */
  readonly lasting?: boolean;
  readonly hint?: string;
  readonly cause?: unknown;
}

export class RequestError extends IoError {
  readonly status: number | undefined;
  readonly transaction: string | undefined;
  readonly retryAfter: number | undefined;
  readonly lasting: boolean;

  constructor(reason: string, url: URL, { hint, cause, ...rest }: Circumstances = {}) {
    const traced = rest.transaction ? `${reason} [transaction ${rest.transaction}]` : reason;
    super(traced, { file: withoutQuery(url), hint, cause });
    this.status = rest.status;
    this.transaction = rest.transaction;
    this.retryAfter = rest.retryAfter;
    this.lasting = rest.lasting ?? false;
  }
}

/** The query of a redirect is often a signature, which does not belong in a log. */
export function withoutQuery(url: URL): string {
  return url.origin + url.pathname;
}

const HINTS: Readonly<Record<number, string>> = {
  401: "Check that the provider trusts the authority that signed your certificate.",
  403: "Ask the provider to accept your certificate's distinguished name.",
};

/** Error bodies are not specified: a short `error` or `message` in JSON is passed on, and anything else is not. */
function explanationIn(body: string): string {
  try {
    const { error, message } = JSON.parse(body);
    const text = [error, message].find((member) => typeof member === "string");
    return text ? `: ${text.slice(0, 200)}` : "";
  } catch {
    return "";
  }
}

export function refused(
  url: URL,
  status: number,
  body: string,
  transaction: string | undefined,
  retryAfter = "",
): RequestError {
  const seconds = /^\d+$/.test(retryAfter)
    ? Number(retryAfter)
    : (Date.parse(retryAfter) - Date.now()) / 1000;
  return new RequestError(
    `the answer is ${`${status} ${STATUS_CODES[status] ?? ""}`.trim()}${explanationIn(body)}`,
    url,
    {
      status,
      transaction,
      retryAfter: seconds >= 0 ? seconds : undefined,
      lasting: status < 500 && status !== 408 && status !== 429,
      hint: HINTS[status],
    },
  );
}

export function brokenOff(url: URL, cause: unknown, transaction?: string): RequestError {
  return new RequestError(`the connection failed: ${messageOf(cause) || codeOf(cause)}`, url, {
    cause,
    transaction,
  });
}

export function unreachable(url: URL, cause: unknown): RequestError {
  const code = codeOf(cause) ?? "";
  if (/^ERR_SSL_|^EPROTO$/.test(code)) {
    const reason = /SSL routines:[^:]*:([^:]+)/.exec(messageOf(cause))?.[1] ?? code;
    return new RequestError(`the TLS handshake failed: ${reason}`, url, {
      cause,
      lasting: true,
      hint: "Check the URL, and that the provider accepts your certificate. Some need --tls-max 1.2.",
    });
  }
  if (/CERT|^UNABLE_TO_|^INVALID_(CA|PURPOSE)$/.test(code)) {
    return new RequestError(`the provider's certificate is not trusted: ${messageOf(cause)}`, url, {
      cause,
      lasting: true,
      hint: "Check the URL, and give the provider's authority with --ca.",
    });
  }
  return brokenOff(url, cause);
}
