// Express gives each request and response another prototype. Before V8 13 (Node 24), every property
// added after that gives the object a hidden class of its own, and then each read of it misses the
// engine's caches, at about a microsecond a time. An object that is kept as a hash table has neither cost.
const IS_SLOW_TO_EXTEND = Number.parseInt(globalThis.process?.versions?.v8, 10) < 13
const SCRATCH = Symbol('scopewire.scratch')

/** Has V8 keep it as a hash table, which no code can observe. */
export function loosen(target: object | undefined): void {
  if (!IS_SLOW_TO_EXTEND || typeof target !== 'object' || target === null) return
  const scratched = target as { [SCRATCH]?: 0 }
  scratched[SCRATCH] = 0
  delete scratched[SCRATCH]
}
