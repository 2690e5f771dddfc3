// Usage: npm run soak -- [--requests N]. README.md describes the method.
import { readFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import pg from 'pg'
import { startPostgres } from '../checks/servers/postgres.js'
import { App } from './app.js'
import { auditWrites } from './audit.js'
import { drills } from './drills.js'
import { auditJobs, finishJobs } from './jobs.js'
import { CLIENTS, Load } from './load.js'
import { check, checkNone } from './report.js'
import { Traffic } from './traffic.js'
import { eventually } from './wait.js'

/** Fewer requests might not meet every fault. */
const MIN_REQUESTS = 3000
const MAX_REQUESTS = 1_000_000
const MAX_HEAP_GROWTH = 2 ** 20

function requestsWanted() {
  const { values } = parseArgs({ options: { requests: { type: 'string', default: '100000' } } })
  const requests = Number(values.requests)
  if (Number.isInteger(requests) && requests >= MIN_REQUESTS && requests <= MAX_REQUESTS) {
    return requests
  }
  throw new Error(`--requests must be a whole number from ${MIN_REQUESTS} to ${MAX_REQUESTS}.`)
}

async function connect(url) {
  const client = new pg.Client(url)
  await client.connect()
  return async (text, values) => (await client.query(text, values)).rows
}

async function soak(url, sql, requests) {
  const traffic = new Traffic()
  const load = new Load(traffic)
  // Both at once, so they race to set up the empty database.
  const [steady, terminated] = await Promise.all([new App(url).ready, new App(url).ready])
  await sql(readFileSync(new URL('./faults.sql', import.meta.url), 'utf8'))

  // One process serves throughout. The other is replaced after each signal.
  load.apps = [steady, terminated]
  const term = await load.interrupt(terminated, 'SIGTERM', Math.round(requests * 0.15))
  const killed = await new App(url).ready
  load.apps = [steady, killed]
  const kill = await load.interrupt(killed, 'SIGKILL', Math.round(requests * 0.3))
  const [{ now: killedAt }] = await sql('SELECT now()')
  const last = await new App(url).ready
  load.apps = [steady, last]
  const heaps = []
  for (const share of [0.6, 1]) {
    await load.runUntil(Math.round(requests * share))
    heaps.push(await Promise.all(load.apps.map((app) => app.measure('heap'))))
  }

  const apps = [steady, terminated, killed, last]
  checkLeavers(load, apps)
  checkSignals({ ...term, finished: terminated.succeededWhileStopping }, kill)
  await finishJobs(sql, killedAt)
  await auditJobs(sql)
  for (const [index, app] of load.apps.entries()) {
    await checkPool(app)
    checkHeap(heaps[0][index], heaps[1][index])
  }
  const exits = await Promise.all(load.apps.map((app) => app.stop('SIGTERM')))
  checkNone(exits.filter(Boolean), 'both processes then stopped cleanly')
  await auditWrites(sql, traffic, apps)
  const complaints = apps.flatMap((app) => [...app.errors, app.stderr])
  checkNone(
    complaints.filter((text) => text && !/^injected commit|^The container is shutting/.test(text)),
    'no process logged an error that was not injected',
  )
}

function checkLeavers({ abandoned, sent }, apps) {
  const unanswered = apps.flatMap((app) => app.unanswered)
  check(
    abandoned.size >= sent * 0.09 && unanswered.length > 0,
    `${abandoned.size} of ${sent} clients left, ${unanswered.length} of them before the server had answered`,
  )
  checkNone(
    unanswered.filter((url) => !abandoned.has(url)),
    'short of SIGKILL, every request that was begun was answered if its client stayed',
  )
}

function checkSignals(term, kill) {
  check(
    term.exit === 0 && term.finished > 0,
    `SIGTERM: exit code ${term.exit}, ${term.statuses.length} requests in flight, ${term.finished} finished after the process began to stop`,
  )
  const lost = kill.statuses.filter((status) => status === 'lost').length
  check(
    kill.exit === 'SIGKILL' && lost > 0,
    `SIGKILL: ${kill.statuses.length} requests in flight, ${lost} of them lost`,
  )
}

async function checkPool(app) {
  let pool
  // The worker's polling borrows a connection now and then. A leaked one never comes back.
  const idle = await eventually(async () => {
    pool = await app.measure('pool')
    return pool.checkedOut === 0
  }, 5)
  check(
    idle && pool.pools > 0,
    `${pool.checkedOut} connections are checked out of a process's pool`,
  )
}

function checkHeap(before, after) {
  const megabytes = ({ bytes }) => (bytes / 2 ** 20).toFixed(2)
  check(
    after.bytes - before.bytes < MAX_HEAP_GROWTH,
    `its heap went from ${megabytes(before)} to ${megabytes(after)} MiB over ${after.requests - before.requests} requests`,
  )
}

async function main() {
  const requests = requestsWanted()
  const seconds = 240 + Math.round(requests / 50)
  setTimeout(() => {
    check(false, `the soak ends within ${seconds} s`)
    process.exit()
  }, seconds * 1000)

  const server = await startPostgres()
  const admin = await connect(`${server}/postgres`)
  let databases = 0
  const emptyDatabase = async () => {
    const name = `todos${++databases}`
    await admin(`CREATE DATABASE ${name}`)
    return [`${server}/${name}`, await connect(`${server}/${name}`)]
  }

  for (const [claim, drill] of Object.entries(drills)) {
    const failure = await drill(...(await emptyDatabase())).catch((error) => error)
    checkNone(failure ? [failure] : [], claim)
  }
  console.log(`Sending ${requests} requests from ${CLIENTS} clients...`)
  await soak(...(await emptyDatabase()), requests)
}

await main().catch((error) => check(false, error.message))
console.log(`${process.exitCode ? 'Failed' : 'Passed'} in ${Math.round(process.uptime())} s.`)
process.exit()
