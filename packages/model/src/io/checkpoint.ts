const MILLISECONDS_BETWEEN_PAUSES = 50;

let lastPause = 0;

/** A timer would crawl in a hidden tab. */
async function pause(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  await new Promise((resolve) => {
    port1.addEventListener("message", resolve);
    port1.start();
    port2.postMessage(0);
  });
  port1.close();
}

/**
 * Throws if the signal is aborted. Work that does no I/O would never let in the event that aborts it, so now
 * and then this returns a promise that does.
 */
export function checkpoint(signal: AbortSignal | undefined): Promise<void> | undefined {
  if (!signal) return undefined;
  signal.throwIfAborted();
  const now = Date.now();
  lastPause ||= now;
  if (Math.abs(now - lastPause) < MILLISECONDS_BETWEEN_PAUSES) return undefined;
  return pause().then(() => {
    lastPause = Date.now();
    signal.throwIfAborted();
  });
}
