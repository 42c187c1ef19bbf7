function copyEach<T>(to: usize, toStride: usize, from: usize, fromStride: usize, runs: i32): void {
  for (; runs >= 4; runs -= 4) {
    const a = load<T>(from);
    const b = load<T>(from + fromStride);
    from += 2 * fromStride;
    const c = load<T>(from);
    const d = load<T>(from + fromStride);
    from += 2 * fromStride;
    store<T>(to, a);
    store<T>(to + toStride, b);
    to += 2 * toStride;
    store<T>(to, c);
    store<T>(to + toStride, d);
    to += 2 * toStride;
  }
  for (; runs > 0; runs--, to += toStride, from += fromStride) store<T>(to, load<T>(from));
}

/** Moves a run of at least one `T` in such pieces. The last may overlap the one before. */
function copyPieces<T>(to: usize, from: usize, length: usize): void {
  const last = length - sizeof<T>();
  for (let at: usize = 0; at < last; at += sizeof<T>()) store<T>(to + at, load<T>(from + at));
  store<T>(to + last, load<T>(from + last));
}

export function copyRun(to: usize, from: usize, length: usize): void {
  if (length > 512) memory.copy(to, from, length);
  else if (length >= 16) inline.always(copyPieces<v128>(to, from, length));
  else if (length >= 4) inline.always(copyPieces<u32>(to, from, length));
  else if (length > 0) inline.always(copyPieces<u8>(to, from, length));
}

export function copyRuns(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  runBytes: usize,
  runs: i32,
): void {
  if (runBytes === 1) copyEach<u8>(to, toStride, from, fromStride, runs);
  else if (runBytes === 2) copyEach<u16>(to, toStride, from, fromStride, runs);
  else if (runBytes === 4) copyEach<u32>(to, toStride, from, fromStride, runs);
  else if (runBytes === 8) copyEach<u64>(to, toStride, from, fromStride, runs);
  else
    for (; runs > 0; runs--, to += toStride, from += fromStride) inline.always(copyRun(to, from, runBytes));
}

export function repeatStart(to: usize, length: usize): void {
  const pattern = v128.load(to);
  let at: usize = 16;
  for (; at + 64 <= length; at += 64) {
    v128.store(to + at, pattern);
    v128.store(to + at, pattern, 16);
    v128.store(to + at, pattern, 32);
    v128.store(to + at, pattern, 48);
  }
  for (; at < length; at++) store<u8>(to + at, load<u8>(to + at - 16));
}
