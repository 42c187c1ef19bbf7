// A lock between processes that a crash cannot leave stale. Node has no flock, and process ids are reused and
// differ between containers. So a contender listens on a Unix socket in the folder, and the kernel says whether it
// is alive. Whoever finds no other live socket, after putting up its own, holds the lock. Names are never used
// twice, so removing a dead one cannot hit a live one.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdir, rename, rm } from "node:fs/promises";
import { connect, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { IoError } from "@sciconv/model/internal";
import { codeOf, withHandle } from "../disk.ts";
import { sleep } from "../tasks.ts";

export interface Lock {
  readonly name: string;
  /** Resolves when another process is waiting. */
  readonly wanted: Promise<void>;
  release(): Promise<void>;
}

/** Gives the address of the socket with a name. */
type Address = (name: string) => string;

const MAX_ADDRESS_BYTES = 103;
const PATIENCE_SECONDS = 60;

async function putUp(folder: string, address: Address, name: string): Promise<Lock> {
  const waiters = new Set<Socket>();
  const server = createServer((socket) => waiters.add(socket.on("error", () => {}).unref())).unref();
  const wanted = new Promise<void>((resolve) => server.once("connection", () => resolve()));
  const release = async (): Promise<void> => {
    try {
      await rm(join(folder, name), { force: true });
    } finally {
      server.close();
      for (const waiter of waiters) waiter.destroy();
    }
  };
  // Until it listens it would look dead, so it starts under a name that the others pass over.
  await once(server.listen({ path: address(`.${name}`), exclusive: true, writableAll: true }), "listening");
  server.on("error", () => {});
  await rename(join(folder, `.${name}`), join(folder, name)).catch(async (error: unknown) => {
    await release();
    throw error;
  });
  return { name, wanted, release };
}

/** For a live contender, something to wait on: it resolves when that one leaves, or after a while. */
async function visit(
  folder: string,
  address: Address,
  name: string,
): Promise<{ left: Promise<void> } | undefined> {
  const socket = connect(address(name)).resume();
  const left = new Promise<void>((resolve) => socket.once("close", () => resolve()));
  socket.on("error", () => {}).setTimeout(1000, () => socket.destroy());
  try {
    await Promise.race([once(socket, "connect"), left]);
    return { left };
  } catch (error) {
    const code = codeOf(error);
    if (code === "EAGAIN" || code === "ECONNRESET") return { left: sleep(0.01, undefined) };
    if (code !== "ECONNREFUSED" && code !== "ENOENT") throw error;
    await rm(join(folder, name), { force: true });
    return undefined;
  }
}

async function oldestRival(
  folder: string,
  address: Address,
  own: string,
): Promise<{ name: string; left: Promise<void> } | undefined> {
  for (const name of (await readdir(folder)).sort()) {
    if (name === own || name.startsWith(".")) continue;
    const rival = await visit(folder, address, name);
    if (rival) return { name, ...rival };
  }
  return undefined;
}

async function contend(folder: string, address: Address): Promise<Lock> {
  const arrival = Date.now().toString(36);
  const deadline = performance.now() + PATIENCE_SECONDS * 1000;
  let own: Lock | undefined;
  try {
    while (performance.now() < deadline) {
      own ??= await putUp(folder, address, `${arrival}-${randomBytes(6).toString("hex")}`);
      const rival = await oldestRival(folder, address, own.name);
      if (!rival) return own;
      // The later arrival steps back, so that nobody waits for ever.
      if (rival.name < own.name) {
        await own.release();
        own = undefined;
      }
      await rival.left;
    }
    throw new IoError(`another process has held the queues for ${PATIENCE_SECONDS} seconds`, {
      file: folder,
      hint: "Look for a sciconv that is suspended.",
    });
  } catch (error) {
    await own?.release();
    throw error;
  }
}

export async function acquireLock(folder: string): Promise<Lock> {
  if (Buffer.byteLength(folder) + 26 <= MAX_ADDRESS_BYTES)
    return contend(folder, (name) => join(folder, name));
  if (process.platform !== "linux")
    throw new IoError("the path is too long for a socket", {
      file: folder,
      hint: "Choose a shorter state folder.",
    });
  return withHandle(folder, "r", ({ fd }) => contend(folder, (name) => `/proc/self/fd/${fd}/${name}`));
}
