export type Key = string | symbol | (abstract new (...args: never[]) => unknown)
