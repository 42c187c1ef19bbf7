// The names that someone who mistyped one may have meant.

const MAX_EDITS = 3;
const MAX_SUGGESTIONS = 3;
/** No one types a longer name, and comparing takes the square of the length. */
const MAX_LENGTH = 200;
/** Added to the edits, so that a match of the last name alone comes after one of the whole path, even with a slip. */
const OTHER_PLACE = 0.5;
/** A name that only contains what was typed comes after any that is nearly it. */
const CONTAINS = MAX_EDITS + 1;

/** Insertions, deletions, changes and swaps of neighbours; Infinity if it takes more than `most`. */
function editsBetween(a: string, b: string, most: number): number {
  if (Math.abs(a.length - b.length) > most) return Infinity;
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const changed = previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(changed, previous[j] + 1, row[j - 1] + 1, isSwap ? twoBack[j - 2] + 1 : Infinity);
    }
    if (Math.min(...row) > most) return Infinity;
    [twoBack, previous] = [previous, row];
  }
  return previous[b.length] <= most ? previous[b.length] : Infinity;
}

function lastName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function slipsFrom(typed: string, name: string): number {
  return editsBetween(typed, name, Math.min(MAX_EDITS, Math.floor((typed.length + 1) / 3)));
}

function distance(typed: string, path: string): number {
  const [last, own] = [lastName(typed), lastName(path)];
  const alone = slipsFrom(last, own);
  // A long path must not make up for a last name that is quite another.
  const whole = alone < Infinity || !typed.includes("/") ? slipsFrom(typed, path) : Infinity;
  const contained =
    last.length >= 3 && own.includes(last) ? CONTAINS + 1 - last.length / own.length : Infinity;
  return Math.min(whole, alone + OTHER_PLACE + (typed.includes("/") ? 1 : 0), contained);
}

/** The nearest of the known names or paths, whatever their letter case; several if they are equally near. */
export function nearestNames(wanted: string, known: readonly string[]): string[] {
  const typed = wanted.replace(/^\/|\/$/g, "").toLowerCase();
  if (typed === "" || typed.length > MAX_LENGTH) return [];
  const distances = known.map((path) => distance(typed, path.toLowerCase()));
  const least = distances.reduce((best, it) => Math.min(best, it), Infinity);
  const nearest = known.filter((_, index) => least < Infinity && distances[index] === least);
  return [...new Set(nearest)].slice(0, MAX_SUGGESTIONS);
}
