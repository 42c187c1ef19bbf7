export type { Kernels } from "./kernels.ts";
export { kernelsOver, returnSlab, takeSlab } from "./slabs.ts";
