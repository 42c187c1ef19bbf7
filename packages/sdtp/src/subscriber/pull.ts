import { SciconvError } from "@sciconv/model/internal";
import { sleep } from "../tasks.ts";
import { Client } from "./client.ts";
import { Inbox } from "./inbox.ts";
import type { PullOptions, PullResult } from "./options.ts";
import { Receiver } from "./receiver.ts";
import { RequestError } from "./request-error.ts";
import { type PullSettings, pullSettings } from "./settings.ts";
import { Sweeper } from "./sweep.ts";

/** Section 3.8 of the ICD. A poll that fails counts as an empty one. */
async function poll(
  client: Client,
  sweeper: Sweeper,
  receiver: Receiver,
  settings: PullSettings,
): Promise<never> {
  const { pollShort, pollMedium, pollLong, emptyPolls } = settings;
  for (let empty = 0; ; ) {
    const before = receiver.received;
    await sweeper.sweep().catch((error: unknown) => {
      client.signal.throwIfAborted();
      const failed = error instanceof RequestError ? error : undefined;
      // A refusal from the start is a mistake in the options. Later, it is the provider's to mend.
      if (!(error instanceof SciconvError) || (failed?.lasting && !sweeper.hasListed)) throw error;
      client.log("error", error.message, { transaction: failed?.transaction });
    });
    // Every sweep ends with an empty list, so even a fruitful one is followed by a wait.
    if (receiver.received > before) empty = 0;
    const seconds = [pollShort, pollMedium][Math.floor(empty++ / emptyPolls)] ?? pollLong;
    client.log("info", `next poll in ${seconds} s`);
    await sleep(seconds, client.signal);
  }
}

/**
 * Receives the subscriber's files into a folder. Each is acknowledged once it is verified and on the disk.
 * Without `once` it goes on until the signal aborts, and rejects with the signal's reason.
 */
export async function pull(baseUrl: string | URL, options: PullOptions): Promise<PullResult> {
  const settings = pullSettings(options);
  const client = await Client.open(baseUrl, settings);
  try {
    const tags = Object.entries(settings.tags).sort(([a], [b]) => (a < b ? -1 : 1));
    const inbox = await Inbox.open(settings.out, JSON.stringify([client.base, tags]), client.signal);
    const receiver = new Receiver(client, inbox, settings);
    const sweeper = new Sweeper(client, inbox, receiver, settings);
    await (settings.once ? sweeper.sweep() : poll(client, sweeper, receiver, settings));
    return { received: receiver.received, setAside: sweeper.setAside, notDerived: receiver.notDerived };
  } finally {
    client.close();
  }
}
