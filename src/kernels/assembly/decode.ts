// The kernels of reading. Every region has 64 spare bytes after it, which loads and stores may run into.
export { decodeDelta } from './delta';
export { gather, gatherByteArrays, splitByteArrays, spread, sumLengths } from './gather';
export { decodeHybrid, hybridMax } from './hybrid-decode';
export { joinStreams } from './streams';
