import { copyRun } from "./copy";

export function joinRanges(
  to: usize,
  room: u32,
  from: usize,
  length: u32,
  ranges: usize,
  numbers: usize,
): isize {
  const first = to;
  for (const last = ranges + 4 * numbers; ranges < last; ranges += 8) {
    const start = load<u32>(ranges);
    const end = load<u32>(ranges, 4);
    if (start > end || end > length || end - start > room) return -1;
    inline.always(copyRun(to, from + start, end - start));
    to += end - start;
    room -= end - start;
  }
  return to - first;
}

export function pickFields(
  to: usize,
  room: u32,
  page: usize,
  records: usize,
  count: usize,
  spans: usize,
  fields: usize,
  ends: usize,
): bool {
  let at: u32 = 0;
  for (const last = records + 8 * count; fields > 0; fields--, spans += 8, ends += 4) {
    for (let record = records; record < last; record += 8) {
      const span = spans + 4 * load<u32>(record, 4);
      const length = load<u32>(span, 4);
      if (length > room - at) return false;
      inline.always(copyRun(to + at, page + load<u32>(record) + load<u32>(span), length));
      at += length;
    }
    store<u32>(ends, at);
  }
  return true;
}

function placeOne<T>(to: usize, cells: u32, place: u32, word: T): void {
  if (place < cells) store<T>(to + place * sizeof<T>(), word);
}

function placeEach<T>(to: usize, cells: u32, from: usize, places: usize, count: usize): void {
  for (; count >= 4; count -= 4, places += 16, from += 4 * sizeof<T>()) {
    inline.always(placeOne<T>(to, cells, load<u32>(places), load<T>(from)));
    inline.always(placeOne<T>(to, cells, load<u32>(places, 4), load<T>(from, sizeof<T>())));
    inline.always(placeOne<T>(to, cells, load<u32>(places, 8), load<T>(from, 2 * sizeof<T>())));
    inline.always(placeOne<T>(to, cells, load<u32>(places, 12), load<T>(from, 3 * sizeof<T>())));
  }
  for (; count > 0; count--, places += 4, from += sizeof<T>())
    placeOne<T>(to, cells, load<u32>(places), load<T>(from));
}

export function placeWords(
  to: usize,
  cells: u32,
  from: usize,
  places: usize,
  count: usize,
  size: usize,
): void {
  if (size === 1) placeEach<u8>(to, cells, from, places, count);
  else if (size === 2) placeEach<u16>(to, cells, from, places, count);
  else if (size === 4) placeEach<u32>(to, cells, from, places, count);
  else placeEach<u64>(to, cells, from, places, count);
}
