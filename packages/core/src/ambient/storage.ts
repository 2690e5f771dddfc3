import { AsyncLocalStorage } from 'node:async_hooks'
import type { Scope } from '../container/model.js'

/** Costs nothing until its first `run`. */
export const storage = new AsyncLocalStorage<Scope>()
