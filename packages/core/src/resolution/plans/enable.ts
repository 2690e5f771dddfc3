import { compile } from './compile.js'
import { useCompiler } from './warm-up.js'

/** Enough builds to repay the compiling, and to have seen which services others use too. */
const WARM_AFTER = 100

let enabled = false

/** The variable is for this library's own tests, which run with plans `off` and `eager` too. */
export function enablePlans(): void {
  if (enabled) return
  enabled = true
  // Deno would ask for permission to read it.
  const mode = 'Deno' in globalThis ? undefined : globalThis.process?.env.SCOPEWIRE_PLANS
  if (mode !== 'off') useCompiler(compile, mode === 'eager' ? 0 : WARM_AFTER)
}
