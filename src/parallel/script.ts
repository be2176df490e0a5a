/** The workers' script. The build puts the bundle of src/worker.ts here, so no file has to be found. */
export const SCRIPT: string = '';
