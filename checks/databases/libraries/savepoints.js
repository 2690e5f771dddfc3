/** Savepoints for a library that has no method for them. */
export function savepointsBy(sql) {
  return async (tx, work) => {
    await sql(tx, 'SAVEPOINT part')
    try {
      await work(tx)
    } catch (error) {
      await sql(tx, 'ROLLBACK TO SAVEPOINT part')
      throw error
    }
    await sql(tx, 'RELEASE SAVEPOINT part')
  }
}
