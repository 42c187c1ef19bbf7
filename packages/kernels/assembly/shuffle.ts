// Sixteen numbers at a time. Their bytes form a matrix, which a few rounds of interleaving transpose:
// from planes to numbers takes one round for each doubling of the size, and the way back takes four.

function low(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function high(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

function transposeTwo(to: usize, toStep: usize, from: usize, fromStep: usize, rounds: i32): void {
  let a = v128.load(from);
  let b = v128.load(from + fromStep);
  do {
    const first = low(a, b);
    b = high(a, b);
    a = first;
  } while (--rounds);
  v128.store(to, a);
  v128.store(to + toStep, b);
}

function transposeFour(to: usize, toStep: usize, from: usize, fromStep: usize, rounds: i32): void {
  let a = v128.load(from);
  let b = v128.load(from + fromStep);
  let c = v128.load(from + 2 * fromStep);
  let d = v128.load(from + 3 * fromStep);
  do {
    const first = low(a, c);
    const second = high(a, c);
    c = low(b, d);
    d = high(b, d);
    a = first;
    b = second;
  } while (--rounds);
  v128.store(to, a);
  v128.store(to + toStep, b);
  v128.store(to + 2 * toStep, c);
  v128.store(to + 3 * toStep, d);
}

function transposeEight(to: usize, toStep: usize, from: usize, fromStep: usize, rounds: i32): void {
  let a = v128.load(from);
  let b = v128.load(from + fromStep);
  let c = v128.load(from + 2 * fromStep);
  let d = v128.load(from + 3 * fromStep);
  let e = v128.load(from + 4 * fromStep);
  let f = v128.load(from + 5 * fromStep);
  let g = v128.load(from + 6 * fromStep);
  let h = v128.load(from + 7 * fromStep);
  do {
    const first = low(a, e);
    const second = high(a, e);
    const third = low(b, f);
    const fourth = high(b, f);
    e = low(c, g);
    f = high(c, g);
    g = low(d, h);
    h = high(d, h);
    a = first;
    b = second;
    c = third;
    d = fourth;
  } while (--rounds);
  v128.store(to, a);
  v128.store(to + toStep, b);
  v128.store(to + 2 * toStep, c);
  v128.store(to + 3 * toStep, d);
  v128.store(to + 4 * toStep, e);
  v128.store(to + 5 * toStep, f);
  v128.store(to + 6 * toStep, g);
  v128.store(to + 7 * toStep, h);
}

function transpose(to: usize, toStep: usize, from: usize, fromStep: usize, size: usize, rounds: i32): void {
  if (size === 2) inline.always(transposeTwo(to, toStep, from, fromStep, rounds));
  else if (size === 4) inline.always(transposeFour(to, toStep, from, fromStep, rounds));
  else inline.always(transposeEight(to, toStep, from, fromStep, rounds));
}

export function unshuffle(to: usize, from: usize, count: usize, size: usize): usize {
  if (size !== 2 && size !== 4 && size !== 8) return 0;
  for (let at: usize = 0; at + 16 <= count; at += 16)
    inline.always(transpose(to + at * size, 16, from + at, count, size, i32(ctz(size))));
  return count & ~15;
}

export function shuffle(to: usize, from: usize, count: usize, size: usize): usize {
  if (size !== 2 && size !== 4 && size !== 8) return 0;
  for (let at: usize = 0; at + 16 <= count; at += 16)
    inline.always(transpose(to + at, count, from + at * size, 16, size, 4));
  return count & ~15;
}
