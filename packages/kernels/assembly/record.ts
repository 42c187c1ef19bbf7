// The fields of a DataMap record against a layout. The plan has three numbers a field: see datamap/src/wire/layout.ts.

function sameIn<T>(a: usize, b: usize, length: usize): bool {
  const last = length - sizeof<T>();
  for (let at: usize = 0; at < last; at += sizeof<T>()) if (load<T>(a + at) !== load<T>(b + at)) return false;
  return load<T>(a + last) === load<T>(b + last);
}

/** A head has at least a NUL and a type. */
function sameHead(a: usize, b: usize, length: usize): bool {
  if (length >= 8) return inline.always(sameIn<u64>(a, b, length));
  return length >= 4 ? inline.always(sameIn<u32>(a, b, length)) : inline.always(sameIn<u16>(a, b, length));
}

export function matchRecord(
  at: usize,
  end: usize,
  plan: usize,
  slots: usize,
  heads: usize,
  extents: usize,
): bool {
  for (const last = plan + 12 * slots; plan < last; plan += 12) {
    const headBytes = load<u32>(plan);
    const rank = load<u32>(plan, 4);
    const size = load<u32>(plan, 8);
    if (at + headBytes + 4 * rank > end || !inline.always(sameHead(at, heads, headBytes))) return false;
    at += headBytes;
    heads += headBytes;
    let count: u64 = 1;
    for (let axis = rank; axis > 0; axis--, at += 4) {
      const length = load<i32>(at);
      if (length < 0) return false;
      store<i32>(extents + 4 * (axis - 1), length);
      // Capped, so that it cannot wrap round before an extent of 0 comes.
      count = min<u64>(count * u64(length), u32.MAX_VALUE);
    }
    extents += 4 * rank;
    if (count * size > u64(end - at)) return false;
    if (size > 0) at += usize(count) * size;
    else {
      const start = at;
      for (; count > 0; at++) {
        if (at === end) return false;
        if (load<u8>(at) === 0) count--;
      }
      store<i32>(extents, i32(at - start));
      extents += 4;
    }
  }
  return at === end;
}
