// DataMap records against stencils of earlier ones. datamap/src/file/stencils.ts says what a stencil holds.

function sameIn<T>(a: usize, b: usize, length: usize): bool {
  const last = length - sizeof<T>();
  for (let at: usize = 0; at < last; at += sizeof<T>()) if (load<T>(a + at) !== load<T>(b + at)) return false;
  return load<T>(a + last) === load<T>(b + last);
}

/** At least two bytes, since a field's head has a NUL and a type. */
function sameBytes(a: usize, b: usize, length: usize): bool {
  if (length >= 8) return inline.always(sameIn<u64>(a, b, length));
  return length >= 4 ? inline.always(sameIn<u32>(a, b, length)) : inline.always(sameIn<u16>(a, b, length));
}

/** NULs are where they were, and so are bytes beyond ASCII. */
function alikeText(a: usize, b: usize, length: usize): bool {
  for (const end = a + length; a < end; a++, b++) {
    const own = load<i8>(a);
    const other = load<i8>(b);
    if ((own ^ other) < 0 || (own === 0) !== (other === 0)) return false;
  }
  return true;
}

function fits(record: usize, stencil: usize): bool {
  const model = stencil + 12 + 8 * load<u32>(stencil, 8);
  for (let span = stencil + 12; span < model; span += 8) {
    const start = load<u32>(span);
    const length = load<i32>(span, 4);
    if (length < 0) {
      if (!alikeText(record + start, model + start, -length)) return false;
    } else if (!inline.always(sameBytes(record + start, model + start, length))) return false;
  }
  return true;
}

export function matchStencils(
  at: usize,
  end: usize,
  table: usize,
  entries: u32,
  forms: usize,
  most: u32,
): u32 {
  let count: u32 = 0;
  for (; count < most && end - at >= 8; count++) {
    const size = load<u32>(at, 4);
    const stencil = load<u32>(table + 4 * (size % entries));
    if (stencil === 0 || load<u32>(stencil) !== size || size + 4 > u32(end - at)) break;
    if (load<u32>(at + size) !== load<u32>(at) || !fits(at, stencil)) break;
    store<u32>(forms + 4 * count, load<u32>(stencil, 4));
    at += size;
  }
  return count;
}
