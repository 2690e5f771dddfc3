export type LifetimeType = 'SINGLETON' | 'TRANSIENT' | 'SCOPED'
export type InjectionModeType = 'PROXY' | 'CLASSIC'
export type DisposalModeType = 'CONCURRENT' | 'SERIAL'

export const Lifetime: Record<LifetimeType, LifetimeType> = {
  SINGLETON: 'SINGLETON',
  TRANSIENT: 'TRANSIENT',
  SCOPED: 'SCOPED',
}

export const InjectionMode: Record<InjectionModeType, InjectionModeType> = {
  PROXY: 'PROXY',
  CLASSIC: 'CLASSIC',
}

export const DisposalMode: Record<DisposalModeType, DisposalModeType> = {
  CONCURRENT: 'CONCURRENT',
  SERIAL: 'SERIAL',
}

/** Holds a class's or function's own options. Registered, as one app may load this under two names. */
export const RESOLVER: unique symbol = Symbol.for('scopewire.awilix.resolver')

const LONGEVITY: Record<LifetimeType, number> = { TRANSIENT: 0, SCOPED: 1, SINGLETON: 2 }

export function isLifetimeLonger(a: LifetimeType, b: LifetimeType): boolean {
  return LONGEVITY[a] > LONGEVITY[b]
}
