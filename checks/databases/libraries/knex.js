import { fromKnex } from '@scopewire/sql'
import createKnex from 'knex'

export const knexOn = (client) => ({
  open(connection) {
    const knex = createKnex({ client, connection, pool: { min: 0, max: 2 }, log: { warn() {} } })
    return {
      runner: (isolationLevel) => fromKnex(knex, { isolationLevel }),
      close: () => knex.destroy(),
    }
  },
  insert: async (tx, name) => tx('items').insert({ name }),
  async sql(tx, text) {
    const result = await tx.raw(text)
    return result.rows ?? result[0]
  },
  savepoint: (tx, work) => tx.transaction(work),
  later(tx) {
    const table = tx('items')
    return { 'a builder': (name) => table.insert({ name }) }
  },
  endings: { commit: (tx) => tx.commit(), rollback: (tx) => tx.rollback() },
  rows: (tx, text) => tx.raw(text).stream(),
})
