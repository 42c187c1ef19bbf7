/** The compiled kernels in base64. compile.js writes the module. */
export declare const BINARY: string;
