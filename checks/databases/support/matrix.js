import { describe } from 'vitest'
import { frameworks } from './app.js'
import { useDatabase } from './fixture.js'
import { requestCells } from './request-cells.js'
import { runnerCells } from './runner-cells.js'

export function matrix(server, observe, libraries) {
  describe.each(Object.entries(libraries))('%s', (_name, library) => {
    const db = useDatabase(observe, library)
    describe('as a runner', () => runnerCells(library, db, server))
    describe.each(Object.keys(frameworks))('on %s', (framework) =>
      requestCells(library, db, server, framework),
    )
  })
}
