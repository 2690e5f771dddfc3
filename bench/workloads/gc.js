// The garbage collector, without a flag that a worker started by hand would have to remember.
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

setFlagsFromString('--expose-gc')

/** @type {(options?: { type: 'minor' }) => void} */
export const gc = runInNewContext('gc')
