// The async builds of cached registrations that a container has under way.
import { type Attempt, CLOSING, type Registration, type Scope } from './model.js'

export function attemptOf(host: Scope, registration: Registration): Attempt {
  for (let attempt = host.attempts; attempt !== undefined; attempt = attempt.next) {
    if (attempt.registration === registration) return attempt
  }
  host.attempts = { registration, promise: undefined, awaits: undefined, next: host.attempts }
  return host.attempts
}

/** The builds through which `from` is waiting for `to`, if it is. */
export function routeBetween(from: Attempt, to: Attempt): Registration[] | undefined {
  const routes = new Map([[from, [from.registration]]])
  for (const [attempt, route] of routes) {
    for (const next of attempt.awaits ?? []) {
      if (!routes.has(next)) routes.set(next, [...route, next.registration])
    }
  }
  return routes.get(to)
}

/** Changes whenever a container lets go of its instances: a build from an earlier era is unwanted. */
export function eraOf({ host }: Scope): number {
  return host.phase >= CLOSING ? -host.phase : (host.extras?.rewinds ?? 0)
}
