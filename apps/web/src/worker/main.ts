// The worker's end: it answers calls, and aborts them when asked.
import { failureOf } from "../failure.ts";
import type { Calls, Progress, Reply, Request } from "../protocol.ts";
import { convertFile } from "./convert.ts";
import type { Job } from "./job.ts";
import { viewing } from "./viewing.ts";

type Handler<Argument, Answer> = (argument: Argument, job: Job) => Answer | Promise<Answer>;

const HANDLERS: { [Name in keyof Calls]: Handler<Calls[Name][0], Calls[Name][1]> } = {
  ...viewing,
  convert: convertFile,
};
const PROGRESS_MILLISECONDS = 100;
const running = new Map<number, AbortController>();

function reply(message: Reply): void {
  postMessage(message);
}

function reporterFor(id: number): Job["report"] {
  let last = -Infinity;
  return (progress: Progress) => {
    if (performance.now() - last < PROGRESS_MILLISECONDS) return;
    last = performance.now();
    reply({ id, progress });
  };
}

addEventListener("message", async ({ data: request }: MessageEvent<Request>) => {
  const { id } = request;
  if ("abort" in request) return running.get(id)?.abort();
  const controller = new AbortController();
  running.set(id, controller);
  try {
    const handler = HANDLERS[request.name] as Handler<unknown, unknown>;
    reply({
      id,
      answer: await handler(request.argument, { signal: controller.signal, report: reporterFor(id) }),
    });
  } catch (error) {
    reply({ id, failure: failureOf(error) });
  } finally {
    running.delete(id);
  }
});
