// What needs no server. `npm run check:databases` runs each library on real ones.
import * as sql from '@scopewire/sql'
import { describe, expect, it, vi } from 'vitest'

const { isConflict, ...runners } = sql

/** A pool of one client, which fails the statements named. */
function poolThatFails(...failing) {
  const sent = []
  const release = vi.fn()
  async function query(text) {
    sent.push(text)
    if (failing.includes(text)) throw new Error(`No answer to ${text}`)
    return { command: text }
  }
  return { connect: async () => ({ query, release }), sent, release }
}

describe('fromPg', () => {
  it.each([
    [[], ['BEGIN', 'COMMIT'], undefined, false],
    [['BEGIN'], ['BEGIN', 'ROLLBACK'], 'BEGIN', false],
    [['BEGIN', 'ROLLBACK'], ['BEGIN', 'ROLLBACK'], 'ROLLBACK', true],
    [['COMMIT'], ['BEGIN', 'COMMIT', 'ROLLBACK'], 'COMMIT', false],
    [['COMMIT', 'ROLLBACK'], ['BEGIN', 'COMMIT', 'ROLLBACK'], 'COMMIT', true],
  ])(
    'reuses a connection only if its state is known: %j fail',
    async (failing, sent, blamed, broken) => {
      const pool = poolThatFails(...failing)
      const error = await sql
        .fromPg(pool)(async () => {})
        .catch((thrown) => thrown)
      expect(error?.message).toBe(blamed && `No answer to ${blamed}`)
      expect([pool.sent, pool.release.mock.calls]).toEqual([sent, [[broken]]])
    },
  )

  it.each([
    'commit',
    ' END;',
    'abort work',
    'ROLLBACK WORK',
    'BEGIN',
    'begin transaction isolation level serializable',
    'START TRANSACTION READ ONLY',
    "PREPARE TRANSACTION 'x'",
    '-- done\n/* really ** done */ ;COMMIT AND CHAIN',
    'DELETE FROM a; commit;\n',
    'SELECT 1; ROLLBACK; BEGIN',
  ])('does not send %j, and then does not commit', async (text) => {
    const pool = poolThatFails()
    const ended = sql.fromPg(pool)((tx) => tx.query({ text }).catch(() => {}))
    await expect(ended).rejects.toMatchObject({ code: 'NOT_COMMITTED', message: /by hand/ })
    expect(pool.sent).toEqual(['BEGIN', 'ROLLBACK'])
  })

  it.each([
    'ROLLBACK TO a',
    'rollback work to savepoint a',
    'PREPARE transactions AS SELECT 1',
    'BEGIN NOT ATOMIC SELECT 1; END',
    "SELECT '; commit'",
    '/* commit */ SELECT 1',
    '-- commit\nSELECT 1',
    `${' /* a */ -- b\n'.repeat(5000)}SELECT 1`,
  ])('sends statement %#, which only looks like an ending', async (text) => {
    const pool = poolThatFails()
    await sql.fromPg(pool)((tx) => tx.query(text))
    expect(pool.sent).toEqual(['BEGIN', text, 'COMMIT'])
  })

  it('refuses a mode that is not SQL', () => {
    expect(() => sql.fromPg(poolThatFails(), { isolationLevel: 'x' })).toThrow(/takes SQL/)
  })
})

it.each(Object.keys(runners))('%s says what it takes', (name) => {
  for (const wrong of [undefined, null, {}, 'postgres://', Promise.resolve()]) {
    expect(() => runners[name](wrong)).toThrow(`${name}() takes`)
  }
})

describe('isConflict', () => {
  it.each([
    { code: '40001' },
    { code: '40P01' },
    { errno: 1213, sqlState: '40001' },
    { errno: 1020, sqlState: 'HY000' },
    { code: 'P2034' },
    { cause: { originalCode: '40001' } },
    new Error('Wrapped twice', { cause: { original: { code: '40P01' } } }),
  ])('knows %j', (error) => expect(isConflict(error)).toBe(true))

  const loop = { code: '23505', cause: {} }
  loop.cause = loop
  it.each([undefined, null, '40001', new Error('40001'), { errno: 1213 }, { code: '55P03' }, loop])(
    'knows that value %# is none',
    (error) => expect(isConflict(error)).toBe(false),
  )
})
