import { it } from 'vitest'
import { runTool } from '../../command.js'

it("infers each library's own types", { timeout: 300_000 }, async () => {
  await runTool('tsc', ['--project', 'checks/databases'])
})
