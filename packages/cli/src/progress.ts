import type { Progress } from "@sciconv/convert";
import type { SingleBar } from "cli-progress";

/** Work that ends sooner than this shows no bar, and does not pay for loading one. */
const DELAY_MS = 400;
const STEPS = 1000;

function megabytes(bytes: number): string {
  return (bytes / 1e6).toFixed(0);
}

/** Runs `work` with a progress bar on standard error, if that is a terminal. */
export async function withProgressBar<T>(
  work: (onProgress?: (progress: Progress) => void) => Promise<T>,
): Promise<T> {
  let latest: Progress | undefined;
  let bar: SingleBar | undefined;
  let finished = false;
  const show = (): void => {
    const stage = latest ? `${megabytes(latest.done)} of ${megabytes(latest.total)} MB` : "reading";
    bar?.update(latest ? Math.floor((STEPS * latest.done) / latest.total) : 0, { stage });
  };
  const timer = setTimeout(async () => {
    if (!process.stderr.isTTY) return;
    const { default: library } = await import("cli-progress");
    if (finished) return;
    const format = "{bar} {percentage}%  {stage}";
    bar = new library.SingleBar(
      { format, clearOnComplete: true, barsize: 30, linewrap: true },
      library.Presets.shades_classic,
    );
    bar.start(STEPS, 0, { stage: "" });
    show();
  }, DELAY_MS);
  try {
    return await work((progress) => {
      latest = progress;
      show();
    });
  } finally {
    finished = true;
    clearTimeout(timer);
    bar?.stop();
  }
}
