export { readWorkbook } from './read.js';
