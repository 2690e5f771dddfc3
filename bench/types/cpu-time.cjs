// Preloaded into the compiler, to report the CPU time of its whole process.
process.on('exit', () => {
  const { user, system } = process.cpuUsage()
  require('node:fs').writeSync(1, `CPU time: ${(user + system) / 1e6}s\n`)
})
