export { createSlab, kernelsOver, returnSlab, takeSlab } from "./slabs.ts";
