// Some routers and wrappers keep what they run in a closure alone. Calling them would run the app's
// own middleware, so this looks inside with Node's inspector: in this thread, and with no port open.
import type { Runtime } from 'node:inspector'

export type Variables = Readonly<Record<string, unknown>>

interface Exchange {
  readonly fn: unknown
  scopes?: ArrayLike<{ object: Variables }>
}

const NAME = 'scopewire.closure'
const EXCHANGE = `globalThis[Symbol.for('${NAME}')]`

/** The variables of each scope around `fn`, innermost first. None where there is no inspector. */
export function closureOf(fn: unknown): Variables[] {
  const exchange: Exchange = { fn }
  try {
    readScopes(exchange)
  } catch {
    // Callers list what they couldn't reach as unchecked.
    return []
  }
  return Array.from(exchange.scopes ?? [], ({ object }) => object).slice(0, -1)
}

function readScopes(exchange: Exchange): void {
  const session = new (process.getBuiltinModule('node:inspector').Session)()
  // The inspector sees the main context's globals, which under Jest are not ours.
  const main = process.getBuiltinModule('node:vm').runInThisContext('globalThis')
  const ask = <Reply>(method: string, params: object): Reply => {
    let reply: unknown
    session.post(method, params, (_error, result) => {
      reply = result
    })
    return reply as Reply
  }
  session.connect()
  main[Symbol.for(NAME)] = exchange
  try {
    const { objectId } = ask<Runtime.EvaluateReturnType>('Runtime.evaluate', {
      expression: `${EXCHANGE}.fn`,
    }).result
    const { internalProperties } = ask<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId,
      ownProperties: true,
    })
    ask('Runtime.callFunctionOn', {
      objectId: internalProperties?.find(({ name }) => name === '[[Scopes]]')?.value?.objectId,
      functionDeclaration: `function () { ${EXCHANGE}.scopes = this }`,
    })
  } finally {
    delete main[Symbol.for(NAME)]
    session.disconnect()
  }
}

/** The nearest variable of that name around `fn`. */
export function closedOver(fn: unknown, name: string): unknown {
  return closureOf(fn).find((variables) => name in variables)?.[name]
}
