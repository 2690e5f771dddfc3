// The worker's side: every committed completion has its one effect, and nothing else has any.
import PgBoss from 'pg-boss'
import { check, checkNone } from './report.js'
import { eventually } from './wait.js'

/** Hands out again the jobs that the killed process had taken. */
async function expireOrphans(sql, killedAt) {
  // Moves their clock on, to spare the wait for pg-boss's own maintenance.
  const orphans = await sql(
    `UPDATE pgboss.job SET started_on = started_on - expire_in
     WHERE state = 'active' AND started_on <= $1 RETURNING id`,
    [killedAt],
  )
  const executeSql = async (text, values) => ({ rows: await sql(text, values) })
  await new PgBoss({ db: { executeSql } }).expire()
  return orphans.length
}

export async function finishJobs(sql, killedAt) {
  const orphans = await expireOrphans(sql, killedAt)
  // As if their worker had died between its commit and telling the queue.
  const again = await sql(
    `UPDATE pgboss.job SET state = 'retry'
     WHERE id IN (SELECT id FROM pgboss.job WHERE state = 'completed' LIMIT 50) RETURNING id`,
  )
  const unfinished = () => sql("SELECT data, state FROM pgboss.job WHERE state <> 'completed'")
  await eventually(async () => {
    await sql("UPDATE pgboss.job SET start_after = now() WHERE state = 'retry'")
    return (await unfinished()).every(({ state }) => state === 'failed')
  }, 60)
  checkNone(
    await unfinished(),
    `every job finished, with ${orphans} taken over from the killed process`,
  )

  const [{ last_value: injected }] = await sql('SELECT last_value FROM soak.failed_jobs')
  check(
    injected > 0 && again.length > 0,
    `${injected} commits of jobs were made to fail, and ${again.length} jobs delivered twice`,
  )
}

const COMPLETIONS = "SELECT todo_id, user_id FROM soak.writes WHERE operation = 'UPDATE'"
const JOBS = "SELECT (data->>'todoId')::integer, data->>'userId' FROM pgboss.job"
const POINTS = 'SELECT todo_id, user_id FROM points'

export async function auditJobs(sql) {
  const differences = (a, b) => sql(`(${a} EXCEPT ALL ${b}) UNION ALL (${b} EXCEPT ALL ${a})`)
  const { length } = await sql(COMPLETIONS)
  checkNone(
    [...(await differences(COMPLETIONS, JOBS)), ...(await differences(COMPLETIONS, POINTS))],
    `each of ${length} committed completions has one job and one point, and no other todo has`,
  )
}
