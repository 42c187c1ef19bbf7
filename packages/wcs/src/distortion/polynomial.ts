/** `terms[q][p]` goes with the p-th power of x and the q-th of y. */
export type Terms = readonly (readonly number[])[];

export function polynomial(terms: Terms, x: number, y: number): number {
  let total = 0;
  for (let q = terms.length - 1; q >= 0; q--) {
    const row = terms[q];
    let sum = 0;
    for (let p = row.length - 1; p >= 0; p--) sum = sum * x + row[p];
    total = total * y + sum;
  }
  return total;
}

/** The terms up to a total degree. */
export function triangle(degree: number, term: (p: number, q: number) => number): Terms {
  return Array.from({ length: degree + 1 }, (_, q) =>
    Array.from({ length: degree + 1 - q }, (_unused, p) => term(p, q)),
  );
}
