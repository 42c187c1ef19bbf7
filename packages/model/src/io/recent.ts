/** What was last loaded from a file, up to a number of bytes. Loads that are under way are shared. */
export class Recent<Value> {
  readonly #entries = new Map<string | number, { bytes: number; readonly value: Promise<Value> }>();
  readonly #capacity: number;
  #held = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** `room` is capacity beyond the usual, for a caller that has this much in use at once. */
  get(key: string | number, bytes: number, load: () => Promise<Value>, room = 0): Promise<Value> {
    let entry = this.#entries.get(key);
    if (!entry) {
      entry = { bytes, value: load() };
      this.#held += bytes;
      // A read that was aborted must not fail the next one.
      entry.value.catch(() => this.#remove(key));
    }
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    if (this.#held > this.#capacity + room) {
      for (const oldest of this.#entries.keys()) {
        if (this.#held <= this.#capacity + room || oldest === key) break;
        this.#remove(oldest);
      }
    }
    return entry.value;
  }

  #remove(key: string | number): void {
    this.#held -= this.#entries.get(key)?.bytes ?? 0;
    this.#entries.delete(key);
  }
}
