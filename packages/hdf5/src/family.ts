// The file that the caller opened, and the others that it names. Only the caller can open those.
import {
  type Box,
  type Guard,
  type OpenOptions,
  type OpenSource,
  openSource,
  RECENT_TILE_BYTES,
  Recent,
  setGuard,
  WarningLog,
} from "@sciconv/model/internal";
import { StoredFile } from "./file.ts";

export class Family {
  readonly signal: AbortSignal | undefined;
  readonly warnings = new WarningLog();
  readonly recentChunks = new Recent<Box>(RECENT_TILE_BYTES);
  readonly #openExternal: OpenOptions["openExternal"];
  readonly #sources = new Map<string, Promise<OpenSource | undefined>>();
  readonly #files = new Map<string, Promise<StoredFile | undefined>>();
  readonly #guard: Guard;

  constructor({ signal, openExternal }: OpenOptions, guard: Guard) {
    this.#guard = guard;
    this.signal = signal;
    this.#openExternal = openExternal;
  }

  /** Why nothing came of a name that leads to another file. */
  get absence(): string {
    return this.#openExternal
      ? "but that was not found"
      : "which is not opened unless you ask (--external, or openExternal)";
  }

  /** The bytes of another file, if the caller gives them. */
  source(name: string): Promise<OpenSource | undefined> {
    const load = async (): Promise<OpenSource | undefined> => {
      const input = await this.#openExternal?.(name);
      if (input === undefined) return undefined;
      const source = await openSource(input, { signal: this.signal });
      this.#guard.addFile(source.name, source.size);
      return setGuard(source, this.#guard);
    };
    const pending = this.#sources.get(name) ?? load();
    this.#sources.set(name, pending);
    return pending;
  }

  file(name: string): Promise<StoredFile | undefined> {
    const pending =
      this.#files.get(name) ?? this.source(name).then((source) => source && StoredFile.open(source, this));
    this.#files.set(name, pending);
    return pending;
  }

  async close(): Promise<void> {
    for (const pending of this.#sources.values()) await (await pending.catch(() => undefined))?.close();
  }
}
