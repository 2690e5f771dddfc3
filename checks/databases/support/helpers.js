export function deferred() {
  const handles = {}
  handles.promise = new Promise((resolve) => {
    handles.resolve = resolve
  })
  return handles
}

/** Gives a function whose calls all wait until there have been `count`. */
export function barrier(count) {
  const { promise, resolve } = deferred()
  return () => {
    if (--count <= 0) resolve()
    return promise
  }
}

/** `'done'` or `'refused'`, whether `action` throws or rejects. */
export async function outcomeOf(action) {
  try {
    await action()
    return 'done'
  } catch {
    return 'refused'
  }
}

export const times = (count, make) => Promise.all(Array.from({ length: count }, (_, i) => make(i)))
