// As postgres.js, on MariaDB. Commits are held for the whole server, so only one file may use it.
import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import mysql from 'mysql2/promise'

const SCHEMA = `
  CREATE TABLE items (name varchar(100) PRIMARY KEY);
  CREATE TABLE counters (id integer PRIMARY KEY, value integer NOT NULL);
  CREATE TABLE ballast (n integer);
  CREATE VIEW many AS SELECT seq AS n FROM seq_1_to_100000`

async function connect(uri) {
  const connection = await mysql.createConnection({ uri, multipleStatements: true })
  const sql = async (text) => (await connection.query(text))[0]
  return Object.assign(sql, { id: connection.threadId, end: () => connection.end() })
}

export async function emptyMariaDb() {
  const name = `check_${randomUUID().replaceAll('-', '')}`
  const admin = await connect(process.env.MARIADB)
  await admin(`CREATE DATABASE ${name}`)
  await admin.end()
  return `${process.env.MARIADB}/${name}`
}

export async function observeMariaDb() {
  const url = await emptyMariaDb()
  const [sql, rival] = [await connect(url), await connect(url)]
  await sql(SCHEMA)
  const sessions = (condition) =>
    sql(`SELECT id FROM information_schema.processlist
      WHERE db = database() AND id NOT IN (${sql.id}, ${rival.id}) AND ${condition}`)
  async function transactions() {
    // The server refreshes this table only after it has gone unread for 100 ms.
    await sleep(110)
    return sql('SELECT trx_state, trx_query FROM information_schema.innodb_trx')
  }
  const heldCommits = () => sessions("state LIKE 'Waiting for%lock' AND info LIKE 'commit%'")
  return {
    url,
    sql,
    rival,
    // Of two in a deadlock, the one that has written less gives up.
    beginRival: () => rival('BEGIN; INSERT INTO ballast SELECT seq FROM seq_1_to_100'),
    rivalWaits: async () => (await transactions()).some((row) => row.trx_state === 'LOCK WAIT'),
    holdCommits: () => rival('FLUSH TABLES WITH READ LOCK'),
    freeCommits: () => rival('UNLOCK TABLES'),
    heldCommits,
    async failHeldCommits() {
      for (const { id } of await heldCommits()) await sql(`KILL QUERY ${id}`)
    },
    sleep: 'SELECT sleep(20)',
    sleepers: () => sessions("state = 'User sleep'"),
    transactions,
    async killConnections() {
      for (const { id } of await sessions('true')) await sql(`KILL ${id}`)
      while ((await sessions('true')).length > 0) await sleep(10)
    },
    close: () => Promise.all([sql.end(), rival.end()]),
  }
}
