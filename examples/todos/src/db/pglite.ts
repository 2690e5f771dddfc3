import type { Database } from '../domain/db.js'

/** PostgreSQL in this process's memory, as a pool of one connection. */
export async function openPglite(): Promise<Database> {
  const { PGlite } = await import('@electric-sql/pglite')
  const pglite = await PGlite.create()
  let lastTurn: Promise<unknown> = Promise.resolve()

  const connect: Database['connect'] = () =>
    new Promise((handOut) => {
      const query = pglite.query.bind(pglite)
      lastTurn = lastTurn.then(() => new Promise<void>((release) => handOut({ query, release })))
    })

  return {
    connect,
    query: <Row extends object>(sql: string, params?: unknown[]) =>
      connect().then((db) => db.query<Row>(sql, params).finally(db.release)),
    close: () => pglite.close(),
  }
}
