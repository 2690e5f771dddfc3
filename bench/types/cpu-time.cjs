// Preloaded into the compiler. Other load on the machine distorts CPU time far less than it does
// the clock, so the compiler times its phases by the former, and the process's total is added.
const { writeSync } = require('node:fs')

performance.now = () => {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

process.on('exit', () => writeSync(1, `CPU time: ${performance.now() / 1000}s\n`))
