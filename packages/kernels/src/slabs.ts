// A kernel can reach only its own memory. So the buffers of a scan are such memories, and nothing is copied for it.
import { BINARY } from "#binary";
import type { Kernels } from "./kernels.ts";

/** What we use of it. TypeScript declares it only together with the DOM. */
declare const WebAssembly: {
  Module: new (binary: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

/** Only the part that is touched takes up memory, but V8 collects garbage as if all of it did. */
const SLAB_BYTES = 32 << 20;
const PAGE_BYTES = 64 << 10;
/** Each reserves 10 GB of address space. */
const MAX_SLABS = 12;

const kernelsOfSlab = new WeakMap<ArrayBufferLike, Kernels>();
/** Weak, so that a program that has stopped converting gets the memory back. */
const idle: WeakRef<Uint8Array>[] = [];
let compiled: object | undefined;
let unlent = MAX_SLABS;

/** One for the caller to keep, or undefined if WebAssembly cannot run. */
export function createSlab(bytes: number = SLAB_BYTES): Uint8Array | undefined {
  if (unlent < 0) return undefined;
  try {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(BINARY), (char) => char.charCodeAt(0)));
    const pages = Math.ceil(bytes / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    kernelsOfSlab.set(memory.buffer, new WebAssembly.Instance(compiled, { env: { memory } }).exports);
    return new Uint8Array(memory.buffer);
  } catch {
    // No SIMD, a page's security policy, or a limit on address space. It is not tried again.
    unlent = Number.NEGATIVE_INFINITY;
    return undefined;
  }
}

/** Memory that is not cleared, or undefined if none is to be had. */
export function takeSlab(): Uint8Array | undefined {
  if (unlent <= 0) return undefined;
  unlent--;
  for (let spare = idle.pop(); spare; spare = idle.pop()) {
    const slab = spare.deref();
    if (slab) return slab;
  }
  return createSlab();
}

/** It is lent again only if `unused` vouches that nothing will touch it any more. */
export function returnSlab(slab: Uint8Array, unused: boolean): void {
  unlent++;
  if (unused) idle.push(new WeakRef(slab));
}

/** The kernels that can work on these arrays, if they lie in one slab. */
export function kernelsOver(first: ArrayBufferView, ...others: ArrayBufferView[]): Kernels | undefined {
  const { buffer } = first;
  return others.every((other) => other.buffer === buffer) ? kernelsOfSlab.get(buffer) : undefined;
}
