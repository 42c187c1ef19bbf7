// Checks a URL and its options. No message here may quote a header or the URL's secrets.
import { UsageError } from "../../errors.ts";
import { rejectUnknownOptions } from "../../selection.ts";
import { type HttpOptions, withoutSecrets } from "../url.ts";

export interface Settings {
  /** Without user and password, which `fetch` refuses. They are among the headers. */
  readonly url: URL;
  /** What errors call it. */
  readonly name: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly retries: number;
  readonly timeout: number;
}

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;
/** These decide which bytes come back. */
const OUR_HEADERS = ["range", "if-range", "accept-encoding"];
/** Timers count milliseconds in 31 bits. */
const MAX_SECONDS = 2_000_000;

function checkHeaders(given: NonNullable<HttpOptions["headers"]>): Record<string, string> {
  const entries: [string, unknown][] = given instanceof Headers ? [...given] : Object.entries(given);
  const checked = entries.map(([name, value]): [string, string] => {
    if (!HEADER_NAME.test(name))
      throw new UsageError("the name of a header has a character that HTTP forbids");
    if (typeof value !== "string" || !HEADER_VALUE.test(value.trim()))
      throw new UsageError(`the value of the header ${name} is not text that HTTP allows`);
    if (OUR_HEADERS.includes(name.toLowerCase()))
      throw new UsageError(`the header ${name} is set by sciconv itself`);
    return [name.toLowerCase(), value.trim()];
  });
  return Object.fromEntries(checked);
}

function basicAuthorization({ username, password }: URL): string {
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_escape, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return `Basic ${btoa(bytes)}`;
}

export function settle(location: string | URL, options: HttpOptions = {}): Settings {
  rejectUnknownOptions(options, ["headers", "retries", "timeout"], "http");
  const { retries = 5, timeout = 30 } = options;
  if (!Number.isSafeInteger(retries) || retries < 0)
    throw new UsageError(`retries must be a whole number from 0 up, not ${retries}`);
  if (typeof timeout !== "number" || !(timeout > 0))
    throw new UsageError(`the time-out must be a positive number of seconds, not ${timeout}`);
  const name = withoutSecrets(String(location));
  let url: URL;
  try {
    url = new URL(location);
  } catch {
    throw new UsageError("it is not a valid URL", {
      file: name,
      hint: "In a password, write / ? # and @ as %2F %3F %23 and %40.",
    });
  }
  const headers = checkHeaders(options.headers ?? {});
  if (url.username || url.password) headers.authorization ??= basicAuthorization(url);
  url.username = url.password = "";
  return { url, name, headers, retries, timeout: Math.min(timeout, MAX_SECONDS) };
}
