// Whatever a process starts is undone when it exits, however it exits.
const steps = []

/** `step` must be synchronous. Steps run newest first. */
export function onExit(step) {
  steps.unshift(step)
}

process.on('exit', () => {
  for (const step of steps) {
    try {
      step()
    } catch (error) {
      console.error('Cleaning up failed:', error)
      process.exitCode = 1
    }
  }
})
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1))
