export type { Kernels } from "./kernels.ts";
export { createSlab, kernelsOver, returnSlab, takeSlab } from "./slabs.ts";
