// Makes writes seem slow or fail, for the tests of writing past the page cache.
import { constants, readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { onTestFinished, vi } from "vitest";

const isUncached = (fd) =>
  Number.parseInt(/flags:\s*(\d+)/.exec(readFileSync(`/proc/self/fdinfo/${fd}`, "utf8"))[1], 8) &
  constants.O_DIRECT;

/**
 * For one test, the event loop seems to wait `cost` milliseconds for each megabyte that the thread pool writes, and
 * at no other time. `fault` may replace the uncached writes.
 */
export async function watchDisk() {
  const handle = await open(process.execPath);
  const prototype = Object.getPrototypeOf(handle);
  await handle.close();
  const { write } = prototype;
  const running = { cached: 0, uncached: 0 };
  let idle = 0;
  const disk = {
    cost: { cached: 0, uncached: 0 },
    bytes: { cached: 0, uncached: 0 },
    running,
    mixed: false,
    fault: undefined,
    pause: undefined,
  };
  vi.spyOn(performance.nodeTiming, "idleTime", "get").mockImplementation(() => idle);
  // Not a spy, which would keep every buffer.
  prototype.write = async function (bytes, start, length, offset) {
    const kind = isUncached(this.fd) ? "uncached" : "cached";
    const real = (count = length) => write.call(this, bytes, start, count, offset);
    running[kind]++;
    disk.mixed ||= running.cached > 0 && running.uncached > 0;
    try {
      await disk.pause?.();
      const result = await (kind === "uncached" && disk.fault ? disk.fault(real) : real());
      disk.bytes[kind] += result.bytesWritten;
      return result;
    } finally {
      idle += (disk.cost[kind] * length) / 2 ** 20;
      running[kind]--;
    }
  };
  onTestFinished(() => {
    prototype.write = write;
    vi.restoreAllMocks();
  });
  return disk;
}
