/** Prints one line of the report. A check that doesn't hold fails the run. */
export function check(holds, claim) {
  console.log(`${holds ? 'ok  ' : 'FAIL'}  ${claim}`)
  if (!holds) process.exitCode = 1
}

/** Checks that there are no `offenders`, and shows the first few if there are. */
export function checkNone(offenders, claim) {
  check(offenders.length === 0, claim)
  if (offenders.length) console.log(`      ${offenders.length}, such as`, offenders.slice(0, 3))
}
