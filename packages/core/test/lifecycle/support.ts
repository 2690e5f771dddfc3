import { asAfterCommit, asTransaction, createContainer } from '@scopewire/core'
import { settle } from '../container/helpers.js'

/** A database with a pool, whose transactions refuse writes once they have ended. */
export function database({ size = Number.POSITIVE_INFINITY, beforeCommit = () => {} } = {}) {
  const db = { rows: [], log: [], open: 0, run }
  const queue = []
  async function run(use) {
    if (db.open >= size) await new Promise((resolve) => queue.push(resolve))
    else db.open++
    const written = []
    let ended = false
    const write = (row) => {
      if (ended) throw new Error('The transaction has ended')
      written.push(row)
    }
    try {
      await settle()
      await use({ write }).finally(() => {
        ended = true
      })
      await settle().then(beforeCommit)
      db.rows.push(...written)
      db.log.push('COMMIT')
    } catch (error) {
      await settle()
      db.log.push('ROLLBACK')
      throw error
    } finally {
      if (queue.length > 0) queue.shift()()
      else db.open--
    }
  }
  return db
}

export function withDatabase(options = {}) {
  const db = database(options)
  const tx = asTransaction(() => db.run, { beginTimeoutMs: options.beginTimeoutMs })
  return { db, root: createContainer().register({ tx, afterCommit: asAfterCommit() }) }
}

export const write = async (scope, row) => (await scope.resolveAsync('tx')).write(row)
