// AssemblyScript. Arguments are addresses in a slab, which the caller has checked. src/kernels.ts says what each does.
export { copyRuns, repeatStart } from "./copy";
export { findWord } from "./find";
export { joinRanges, pickFields, placeWords } from "./indexed";
export { decodeRice } from "./rice-decode";
export { encodeRice } from "./rice-encode";
export { shuffle, unshuffle } from "./shuffle";
export { matchStencils } from "./stencil";
export { sumWords } from "./sum";
export { swapWords } from "./swap";
export { inspectText } from "./text";
