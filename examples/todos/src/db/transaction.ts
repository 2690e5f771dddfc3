import type { Db } from '../domain/todo-service.js'

type Query = (sql: string, params?: unknown[]) => Promise<{ rows: unknown[]; command?: string }>

export interface Database {
  /** Runs one statement, outside any transaction. */
  query: Query
  /** Waits for a connection that nobody else is using. */
  connect(): Promise<Connection>
  close(): Promise<void>
}

export interface Connection {
  query: Query
  /** `broken` means that its state is unknown, so it must not be used again. */
  release(broken: boolean): void
}

export class Transaction implements Db {
  private state: 'open' | 'ended' | 'committed' = 'open'

  private constructor(private readonly connection: Connection) {}

  static async begin(database: Database): Promise<Transaction> {
    const connection = await database.connect()
    try {
      await connection.query('BEGIN')
    } catch (error) {
      connection.release(true)
      throw error
    }
    return new Transaction(connection)
  }

  async query<Row>(sql: string, params?: unknown[]): Promise<Row[]> {
    // By now the connection may be in another request's transaction.
    if (this.state !== 'open') throw new Error('The transaction has ended.')
    return (await this.connection.query(sql, params)).rows as Row[]
  }

  async commit(): Promise<void> {
    if (this.state !== 'open') throw new Error('The transaction has ended.')
    this.state = 'ended'
    const { command } = await this.connection.query('COMMIT')
    // After a failed statement, even a caught one, COMMIT rolls back and raises no error.
    if (command !== 'COMMIT') throw new Error('A statement failed, so nothing was committed.')
    this.state = 'committed'
  }

  /** Rolls back unless committed, and gives the connection back. */
  async close(): Promise<void> {
    if (this.state === 'committed') return this.connection.release(false)
    this.state = 'ended'
    await this.connection.query('ROLLBACK').then(
      () => this.connection.release(false),
      () => this.connection.release(true),
    )
  }
}
