// The kernels of writing. Every region has 64 spare bytes after it, which loads and stores may run into.
export { addToBloomFilter } from './bloom';
export { encodeDelta } from './delta';
export { addByteArrays, addWords, dictionarySize, startDictionary } from './dictionary';
export { extremesAddress, findExtremeArrays, findExtremes } from './extremes';
export { joinByteArrays } from './gather';
export { encodeHybrid } from './hybrid-encode';
