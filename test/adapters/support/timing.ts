import { setImmediate } from 'node:timers/promises'

/** A promise that the test opens by hand. */
export function latch() {
  let open
  const opened = new Promise((resolve) => {
    open = resolve
  })
  return Object.assign(opened, { open })
}

/** Where the app waits for the test: it calls `pass`, and the test awaits `reached`, then `open`s. */
export function checkpoint() {
  const reached = latch()
  const opened = latch()
  const pass = () => {
    reached.open()
    return opened
  }
  return { reached, pass, open: opened.open }
}

/** Lets whatever is ready run, loopback traffic too: the chance for something to happen too early. */
export async function turns() {
  for (let turn = 0; turn < 5; turn++) await setImmediate()
}
