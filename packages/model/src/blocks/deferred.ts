// Blocks that are far larger than what they are made from, such as the grid of a few echoes.
import type { Batch } from "./batch.ts";
import { type Block, type ByteOrder, type FixedBlock, packedBlock } from "./block.ts";

/** Sets every byte of `room`. */
type Make = (room: Uint8Array) => void;

const makers = new WeakMap<Block, Make>();

/** Its bytes are made when they are first asked for. */
export function deferredBlock(length: number, order: ByteOrder, batch: Batch, make: Make): FixedBlock {
  let made: Uint8Array | undefined;
  const block: FixedBlock = {
    form: "fixed",
    order,
    runs: 1,
    runBytes: length,
    stride: length,
    get bytes(): Uint8Array {
      if (!made) {
        made = batch.allocate(length);
        make(made);
      }
      return made;
    },
  };
  makers.set(block, make);
  return block;
}

/** Enough to keep the threads that write busy. */
const ROOMS = 4;

interface Room {
  bytes?: Uint8Array;
  /** Resolves once all who have asked for the room have left it. */
  vacated: Promise<void>;
}

/**
 * Shows `use` a block that lasts only until it has finished. The deferred blocks of a step then take turns in a few
 * rooms, which stay in the cache, where each would otherwise need fresh memory.
 */
export async function briefly(
  block: Block,
  batch: Batch,
  use: (block: Block) => Promise<void>,
): Promise<void> {
  const make = makers.get(block);
  if (!make || block.form !== "fixed") return use(block);
  const rooms = await batch.once(makers, "rooms", async (): Promise<Room[]> => []);
  const room = (rooms.length === ROOMS && rooms.shift()) || { vacated: Promise.resolve() };
  rooms.push(room);
  room.vacated = room.vacated.then(() => {
    if (!room.bytes || room.bytes.length < block.runBytes) room.bytes = batch.allocate(block.runBytes);
    const bytes = room.bytes.subarray(0, block.runBytes);
    make(bytes);
    return use(packedBlock(bytes, block.order));
  });
  return room.vacated;
}
