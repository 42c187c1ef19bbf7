/** Runs `work`, during which an abort calls `stop`. */
export async function onAbort<T>(
  signal: AbortSignal | undefined,
  stop: () => void,
  work: () => Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  signal?.addEventListener("abort", stop);
  try {
    return await work();
  } finally {
    signal?.removeEventListener("abort", stop);
  }
}

/** Stops waiting for work that cannot itself be stopped. */
export function abortable<T>(signal: AbortSignal | undefined, work: () => T | Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal?.reason);
    onAbort(signal, stop, async () => work()).then(resolve, reject);
  });
}
