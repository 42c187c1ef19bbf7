// Specification section IV.A.2.g.
import { decodeText } from "@sciconv/model/internal";
import type { Cursor } from "../cursor.ts";

const [HARD, SOFT, EXTERNAL] = [0, 1, 64];
const [HAS_ORDER, HAS_KIND, HAS_CHARSET] = [4, 8, 16];

export type LinkTarget =
  | { readonly kind: "hard"; readonly address: number }
  | { readonly kind: "soft"; readonly path: string }
  | { readonly kind: "external"; readonly file: string; readonly path: string }
  /** Only the program that wrote it knows what it means. */
  | { readonly kind: "custom"; readonly number: number };

export interface StoredLink {
  readonly name: string;
  /** Its place in the order of creation, if the group tracks that. */
  readonly order?: number;
  readonly target: LinkTarget;
}

function parseTarget(message: Cursor, kind: number): LinkTarget {
  if (kind === HARD) return { kind: "hard", address: message.address() };
  const value = message.part(message.uint(2));
  if (kind === SOFT) return { kind: "soft", path: decodeText(value.data) };
  if (kind === EXTERNAL) return { kind: "external", file: value.skip(1).name(), path: value.name() };
  if (kind < EXTERNAL) throw message.damaged(`is of the unknown kind ${kind}`);
  return { kind: "custom", number: kind };
}

export function parseLink(message: Cursor): StoredLink {
  message.version(1);
  const flags = message.uint(1);
  const kind = flags & HAS_KIND ? message.uint(1) : HARD;
  const order = flags & HAS_ORDER ? message.uint(8) : undefined;
  if (flags & HAS_CHARSET) message.skip(1);
  const name = decodeText(message.bytes(message.uint(1 << (flags & 3))));
  return { name, order, target: parseTarget(message, kind) };
}
