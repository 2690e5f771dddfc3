// Compares what the clients were told with what the database holds.
import { CLIENTS } from './load.js'
import { check, checkNone } from './report.js'

const keyOf = ({ operation, title }) => `${operation} ${title}`

/** `apps` have all ended, so their logs are complete. */
export async function auditWrites(sql, traffic, apps) {
  const rows = await sql('SELECT * FROM soak.writes')
  const committed = new Set(rows.map(keyOf))
  const isCommitted = (write) => committed.has(keyOf(write))
  const { writes, todosListed, intrusionsRefused } = traffic
  const acknowledged = writes.filter(({ status }) => status < 300)
  const refused = writes.filter(({ status }) => status >= 400)
  const abandoned = writes.filter(({ status }) => status === 'left')
  const asked = new Set(writes.map(keyOf))

  checkNone(
    acknowledged.filter((write) => !isCommitted(write)),
    `all ${acknowledged.length} acknowledged writes are in the database`,
  )
  checkNone(
    refused.filter(isCommitted),
    `none of ${refused.length} writes answered with an error is`,
  )
  checkNone(
    rows.filter((row) => !asked.delete(keyOf(row)) || !row.title.startsWith(`${row.user_id}/`)),
    `each of ${rows.length} committed writes was asked for by its owner, and made once`,
  )
  checkNone(
    writes
      .filter(({ status, signal }) => status === 'lost' && signal === 'SIGTERM')
      .filter(isCommitted),
    'SIGTERM cut off the answer to no committed write',
  )
  auditAnnouncements(committed, writes, apps)
  checkNone(traffic.leaks, "no user saw or changed another's todo")
  check(
    todosListed > 0 && intrusionsRefused > 0,
    `${todosListed} listed todos were checked, and ${intrusionsRefused} intrusions got 404`,
  )
  checkNone(traffic.surprises, 'every other answer had the expected status')

  const kept = abandoned.filter(isCommitted).length
  check(
    kept < abandoned.length,
    `of ${abandoned.length} writes whose client left, ${abandoned.length - kept} were not committed`,
  )
  const [{ last_value: injected }] = await sql('SELECT last_value FROM soak.failed_requests')
  const answered = refused.filter(({ status }) => status === 500).length
  check(
    answered > 0 && answered <= injected,
    `${injected} commits of requests were made to fail, and ${answered} clients stayed for the 500`,
  )
}

/** The example announces each change from `afterCommit`. */
function auditAnnouncements(committed, writes, apps) {
  const announced = apps.flatMap((app) => app.announced)
  const unannounced = new Set(committed)
  checkNone(
    announced.filter((key) => !unannounced.delete(key)),
    `each of ${announced.length} after-commit callbacks ran for a committed write, and once`,
  )
  const missed = writes.filter((write) => unannounced.has(keyOf(write)))
  // SIGKILL can fall between a commit and its callback, but only for the requests under way.
  const excused = missed.length <= CLIENTS && missed.every(({ app }) => app.signal === 'SIGKILL')
  checkNone(
    excused ? [] : missed.map(keyOf),
    `every committed write had its callback, but for ${missed.length} in the killed process`,
  )
}
