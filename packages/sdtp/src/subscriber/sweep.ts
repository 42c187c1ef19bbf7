// Goes through the queue, and remembers from one time to the next what could not be received.
import { messageOf } from "../log.ts";
import { type Listed, labelOf, membershipOf } from "../protocol/file-list.ts";
import { inParallel, sleep } from "../tasks.ts";
import type { Client } from "./client.ts";
import { GroupCollector, type Parcel } from "./groups.ts";
import { type Inbox, NameTaken } from "./inbox.ts";
import type { Failure } from "./options.ts";
import { pagesOf } from "./pages.ts";
import type { Receiver } from "./receiver.ts";
import { RequestError } from "./request-error.ts";
import type { PullSettings } from "./settings.ts";

type Identified = Pick<Failure, "fileid" | "name">;

interface Aside {
  readonly failure: Failure;
  readonly groupid: string | undefined;
  readonly until: number;
}

function keyOf({ fileid, name }: Identified): number | string {
  return fileid ?? String(name);
}

export class Sweeper {
  readonly #client: Client;
  readonly #inbox: Inbox;
  readonly #receiver: Receiver;
  readonly #settings: PullSettings;
  readonly #aside = new Map<number | string, Aside>();
  /** When each incomplete group was first seen. */
  #incomplete = new Map<string, number>();
  #probe: Promise<unknown> | undefined;
  /** Whether the provider has ever given us a list. */
  hasListed = false;

  constructor(client: Client, inbox: Inbox, receiver: Receiver, settings: PullSettings) {
    this.#client = client;
    this.#inbox = inbox;
    this.#receiver = receiver;
    this.#settings = settings;
  }

  get setAside(): Failure[] {
    return [...this.#aside.values()].map(({ failure }) => failure);
  }

  #isAside(item: Identified): boolean {
    const until = this.#aside.get(keyOf(item))?.until;
    return until !== undefined && (this.#settings.once || performance.now() < until);
  }

  #putAside({ fileid, name }: Identified, reason: string, groupid?: string, transaction?: string): void {
    const failure = { fileid, name, reason };
    this.#aside.set(keyOf(failure), {
      failure,
      groupid,
      until: performance.now() + this.#settings.asideWait * 1000,
    });
    this.#client.log("error", `set aside ${labelOf(failure)}: ${reason}`, { fileid, transaction });
  }

  /** Throws if the provider is down, which must not count against each file in turn. */
  async #checkProvider(): Promise<void> {
    this.#probe ??= this.#client.list(this.#settings.tags, 1, undefined).finally(() => {
      this.#probe = undefined;
    });
    await this.#probe;
  }

  /** Returns whether it deserves another try. */
  async #try(parcel: Parcel, isLast: boolean): Promise<boolean> {
    try {
      await this.#receiver.receive(parcel);
      return false;
    } catch (error) {
      this.#client.signal.throwIfAborted();
      const { status, transaction }: Partial<RequestError> =
        error instanceof RequestError ? error : { status: 0 };
      const left = parcel.entries.filter((entry) => !this.#receiver.isAcknowledged(entry));
      if (left.length === 0) throw error;
      const again = !isLast && !(error instanceof NameTaken) && status !== 429;
      if (again)
        this.#client.log("warning", `will try ${labelOf(left[0])} again: ${messageOf(error)}`, {
          fileid: left[0].fileid,
          transaction,
        });
      if (status === undefined || status === 401 || status === 403 || status >= 429)
        await this.#checkProvider();
      if (!again)
        for (const entry of left) this.#putAside(entry, messageOf(error), parcel.groupid, transaction);
      return again;
    }
  }

  /** Failures wait for the next round, so that they take no time from the other files. */
  async #receiveAll(parcels: readonly Parcel[]): Promise<void> {
    const { parallel, retries } = this.#settings;
    for (let [round, left] = [0, parcels]; left.length > 0; round++) {
      if (round > 0) await sleep(this.#client.delayAfter(round - 1), this.#client.signal);
      const again = await inParallel(left, parallel, (parcel) => this.#try(parcel, round === retries));
      left = left.filter((_, index) => again[index]);
    }
  }

  #toParcel(item: Listed, groups: GroupCollector): Parcel | undefined {
    const membership = !item.entry
      ? item
      : this.#settings.groups
        ? membershipOf(item.entry)
        : { value: undefined };
    if (membership.problem !== undefined || !item.entry) {
      if (!this.#isAside(item)) this.#putAside(item, `its entry is invalid: ${membership.problem}`);
      return undefined;
    }
    const { value: member } = membership;
    const isAlone = !member || this.#inbox.wasWhole(member.groupid);
    const parcel = isAlone
      ? { entries: [item.entry], groupid: member?.groupid }
      : groups.add(item.entry, member);
    // A group that was set aside for want of a member goes ahead as soon as that comes.
    if (!parcel || parcel.entries.every((entry) => this.#isAside(entry))) return undefined;
    for (const entry of parcel.entries) this.#aside.delete(keyOf(entry));
    return parcel;
  }

  #reportIncomplete(groups: GroupCollector): void {
    const { once, groupWait } = this.#settings;
    const [earlier, now] = [this.#incomplete, performance.now()];
    this.#incomplete = new Map();
    for (const { groupid, entries, reason } of groups.incomplete()) {
      const since = earlier.get(groupid) ?? now;
      this.#incomplete.set(groupid, since);
      for (const entry of entries) {
        if (once || now - since >= groupWait * 1000) {
          if (!this.#isAside(entry))
            this.#putAside(entry, `${reason}. Tell the provider, or use --no-groups.`, groupid);
        } else if (since === now)
          this.#client.log("info", `${labelOf(entry)} waits: ${reason}`, { fileid: entry.fileid });
      }
    }
  }

  async sweep(): Promise<void> {
    const groups = new GroupCollector();
    const unlisted = new Set(this.#aside.keys());
    for await (const page of pagesOf(this.#client, this.#settings)) {
      this.hasListed = true;
      for (const item of page) unlisted.delete(keyOf(item));
      await this.#receiveAll(page.flatMap((item) => this.#toParcel(item, groups) ?? []));
    }
    this.hasListed = true;
    for (const key of unlisted) this.#aside.delete(key);
    this.#reportIncomplete(groups);
    await this.#inbox.forgetGroupsBut([...this.#aside.values()].flatMap(({ groupid }) => groupid ?? []));
  }
}
