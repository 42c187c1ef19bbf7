const SCHEME = /^[a-z][a-z\d+.-]+:\/\//i;

/** For inputs that are http: or https: URLs. */
export interface HttpOptions {
  /** Sent to the URL's own origin, and to no other that it redirects to. */
  readonly headers?: Readonly<Record<string, string>>;
  /** How often in a row a request is tried again. Default: 5. */
  readonly retries?: number;
  /** Seconds for which the server may stay silent. Default: 30. */
  readonly timeout?: number;
}

export function isHttp(location: string | URL): boolean {
  return /^https?:\/\//i.test(String(location));
}

/** A URL without its user, password, query and fragment, any of which may be secret. Paths stay as they are. */
export function withoutSecrets(location: string): string {
  const [scheme] = SCHEME.exec(location) ?? [];
  if (scheme === undefined || /^file:/i.test(scheme)) return location;
  const rest = location.slice(scheme.length);
  // In a URL that is not valid, a password may hold the characters that should end it.
  const user = URL.canParse(location) ? /^[^/?#]*@/ : /^.*@/s;
  return scheme + rest.replace(user, "").replace(/[?#].*/s, "");
}
