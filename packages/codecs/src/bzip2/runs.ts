/** After this many equal bytes, the next one counts further repeats. */
const RUN_START = 4;
const MAX_REPEATS = 255;

/** Expands a block's runs, which can make it 51 times larger, into `buffer`, as many times as it takes. */
export function* expandRuns(packed: Uint8Array, buffer: Uint8Array): Generator<Uint8Array> {
  const state: Progress = { at: 0, previous: -1, equal: 0 };
  while (state.at < packed.length) yield buffer.subarray(0, expandSome(packed, buffer, state));
}

interface Progress {
  at: number;
  previous: number;
  equal: number;
}

function expandSome(packed: Uint8Array, buffer: Uint8Array, state: Progress): number {
  let { at, previous, equal } = state;
  let length = 0;
  for (const full = buffer.length - MAX_REPEATS; at < packed.length && length <= full; at++) {
    const value = packed[at];
    if (equal === RUN_START) {
      buffer.fill(previous, length, length + value);
      length += value;
      equal = 0;
    } else {
      buffer[length++] = value;
      equal = value === previous ? equal + 1 : 1;
      previous = value;
    }
  }
  Object.assign(state, { at, previous, equal });
  return length;
}
