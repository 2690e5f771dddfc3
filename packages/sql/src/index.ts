export { isConflict } from './conflict.js'
