/** The compiled kernels in base64. embed.js writes the module. */
export declare const BINARY: string;
