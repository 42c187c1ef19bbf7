// Follows redirects itself, since `fetch` would hand most of the caller's headers to any origin.
import { IoError } from "../../errors.ts";
import { isHttp } from "../url.ts";
import type { Settings } from "./settings.ts";

const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 10;

export interface Question {
  readonly method?: "HEAD";
  /** The value of a Range header. */
  readonly range?: string;
}

/** Frees the connection of a response whose body is not wanted. */
export function discard(response: Response): void {
  response.body?.cancel().catch(() => {});
}

/** The response, and the address that gave it. */
export async function follow(
  { url: home, name: file, headers: custom }: Settings,
  start: URL,
  { method, range }: Question,
  signal: AbortSignal,
): Promise<[Response, URL]> {
  const common = { "accept-encoding": "identity", ...(range && { range }) };
  let url = start;
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const headers = url.origin === home.origin ? { ...custom, ...common } : common;
    const response = await fetch(url, { method, headers, signal, redirect: "manual" });
    if (response.type === "opaqueredirect") {
      // A browser tells where a redirect leads only by going there.
      const followed = await fetch(url, { method, headers: common, signal, redirect: "follow" });
      url = new URL(followed.url);
      if (url.origin !== home.origin || Object.keys(custom).length === 0) return [followed, url];
      discard(followed);
      continue;
    }
    const location = response.headers.get("location");
    if (!REDIRECTS.includes(response.status) || location === null) return [response, url];
    discard(response);
    const next = URL.canParse(location, url.href) ? new URL(location, url) : undefined;
    if (!next || !isHttp(next))
      throw new IoError("the server redirects to something that is not an HTTP address", { file });
    next.username = next.password = "";
    url = next;
  }
  throw new IoError(`the server redirects more than ${MAX_REDIRECTS} times`, {
    file,
    hint: "It may want a login; sciconv keeps no cookies, but can send a token with --header.",
  });
}
