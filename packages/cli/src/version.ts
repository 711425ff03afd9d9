/** The bundler puts the package's version here. */
declare const CRASHSTOP_VERSION: string;

export const VERSION: string = CRASHSTOP_VERSION;
