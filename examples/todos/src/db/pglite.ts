import type { Connection, Database } from './transaction.js'

/** PostgreSQL in this process's memory. It has one connection, so callers take turns. */
export async function openPglite(): Promise<Database> {
  const { PGlite } = await import('@electric-sql/pglite')
  const pglite = await PGlite.create()
  let lastTurn = Promise.resolve()

  async function connect(): Promise<Connection> {
    const previousTurn = lastTurn
    let release = (): void => {}
    lastTurn = new Promise((resolve) => {
      release = () => resolve()
    })
    await previousTurn
    return { query: (sql, params) => pglite.query(sql, params), release }
  }

  return {
    async query(sql, params) {
      const connection = await connect()
      return connection.query(sql, params).finally(() => connection.release(false))
    },
    connect,
    close: () => pglite.close(),
  }
}
