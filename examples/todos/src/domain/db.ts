/** The part of pg's clients that the app uses. */
export interface Db {
  query<Row extends object>(sql: string, params?: unknown[]): Promise<{ rows: Row[] }>
}

/** A pool. Its own `query` runs outside any transaction. */
export interface Database extends Db {
  connect(): Promise<Db & { release(): void }>
  close(): Promise<void>
}
