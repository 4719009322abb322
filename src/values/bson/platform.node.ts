// Node can load the package on the spot, so the code around it is always there.
export { loadPackage as loadBson } from './package.js';
export { parseBson } from './parse.js';
export { serializeBson } from './serialize.js';
