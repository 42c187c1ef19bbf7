// Tells when writing holds the work up. It counts the time in which the event loop has nothing to do but wait for
// writes, so a disk that is slow, but still ahead of the work, does not count.

/** Waiting this long for a byte is to be expected: 2 GB/s. */
const FAIR_MILLISECONDS = 0.5e-6;
/** Smaller files are not worth watching. */
const UNWATCHED_BYTES = 16 << 20;

export class WaitGauge {
  /** The milliseconds waited beyond the fair time, since writes last kept up. */
  excess = 0;
  #written = 0;
  #running = 0;
  #idle: number | undefined;

  begin(): void {
    if (this.#running === 0) this.#count(0);
    this.#running++;
  }

  end(bytes: number): void {
    this.#count(bytes);
    this.#running--;
  }

  /** Returns the excess until now. */
  reset(): number {
    this.#count(0);
    const { excess } = this;
    this.excess = 0;
    return excess;
  }

  #count(bytes: number): void {
    this.#written += bytes;
    if (this.#written < UNWATCHED_BYTES) return;
    const idle = performance.nodeTiming?.idleTime ?? 0;
    const waited = this.#running > 0 ? idle - (this.#idle ?? idle) : 0;
    this.#idle = idle;
    this.excess = Math.max(0, this.excess + waited - bytes * FAIR_MILLISECONDS);
  }
}
