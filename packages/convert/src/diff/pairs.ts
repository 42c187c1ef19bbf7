// Which thing in one dataset is which in the other.
import { type Axis, axesOf, readable, type Scope, type Site, scopesOf, sitesOf } from "../draft.ts";

interface Placed<T> {
  readonly path: string;
  readonly item: T;
}

/** One of the two may be absent. */
export interface Pair<T> {
  readonly path: string;
  readonly a?: T;
  readonly b?: T;
}

export interface Pairs {
  readonly scopes: readonly Pair<Placed<Scope>>[];
  readonly dimensions: readonly Pair<Placed<Axis>>[];
  readonly variables: readonly Pair<Site>[];
}

type Key = (path: string) => string;

const SAME_PATH: Key = (path) => path;
/** Formats without tables or groups call `/EVENTS/TIME` either `EVENTS_TIME` or `TIME`, and FITS ignores case. */
const LOOSER: readonly Key[] = [
  (path) => readable(path).replaceAll("/", "_"),
  (path) => path.slice(path.lastIndexOf("/")),
  (path) => path.slice(path.lastIndexOf("/")).toUpperCase(),
];

/** Each key in turn joins what is still single, where it leaves no doubt. */
function join<T extends { readonly path: string }>(
  as: readonly T[],
  bs: readonly T[],
  keys: readonly Key[],
): Pair<T>[] {
  const partners = new Map<T, T>();
  const single = new Set(bs);
  for (const keyOf of keys) {
    const index = (items: Iterable<T>): Map<string, T | undefined> => {
      const unique = new Map<string, T | undefined>();
      for (const item of items) unique.set(keyOf(item.path), unique.has(keyOf(item.path)) ? undefined : item);
      return unique;
    };
    const others = index(single);
    for (const [key, a] of index(as.filter((item) => !partners.has(item)))) {
      const b = others.get(key);
      if (a && b && single.delete(b)) partners.set(a, b);
    }
  }
  return [
    ...as.map((a) => ({ path: a.path, a, b: partners.get(a) })),
    ...[...single].map((b) => ({ path: b.path, b })),
  ];
}

export function pairUp(a: Scope, b: Scope): Pairs {
  const placed = <T>(entries: [string, T][]): Placed<T>[] => entries.map(([path, item]) => ({ path, item }));
  const named = (root: Scope): Placed<Axis>[] => placed(axesOf(root).filter(([, axis]) => !axis.anonymous));
  return {
    scopes: join(placed(scopesOf(a)), placed(scopesOf(b)), [SAME_PATH]),
    dimensions: join(named(a), named(b), [SAME_PATH]),
    variables: join(sitesOf(a), sitesOf(b), [SAME_PATH, ...LOOSER]),
  };
}
