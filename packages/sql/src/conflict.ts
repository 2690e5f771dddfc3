/** PostgreSQL's serialization failure and deadlock. MySQL's deadlock has the first state too. */
const SQL_STATES = ['40001', '40P01']
/** ER_CHECKREAD, which is MariaDB's serialization failure, and ER_LOCK_DEADLOCK. */
const MYSQL_NUMBERS = [1020, 1213]
const PRISMA_CODE = 'P2034'

/** Where libraries keep the error that they wrap. */
const WRAPPED = ['cause', 'original', 'driverError', 'meta', 'driverAdapterError']

/**
 * Whether the database gave up a transaction because of another one: a serialization failure or a
 * deadlock. Running the work again may succeed, so this suits `retry.when`.
 */
export function isConflict(error: unknown): boolean {
  // A set visits what is added while it is being read, and nothing twice.
  const chain = new Set([error])
  for (const link of chain) {
    if (typeof link !== 'object' || link === null) continue
    const fields = link as Record<string, unknown>
    if (namesConflict(fields)) return true
    for (const key of WRAPPED) chain.add(fields[key])
  }
  return false
}

function namesConflict(error: Record<string, unknown>): boolean {
  const { code, originalCode, sqlState, errno } = error
  return (
    code === PRISMA_CODE ||
    SQL_STATES.some((state) => state === code || state === originalCode || state === sqlState) ||
    (sqlState !== undefined && MYSQL_NUMBERS.some((number) => number === errno))
  )
}
