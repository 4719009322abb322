export { tableCrc32 as platformCrc32 } from './crc32-table.js';
