import assert from 'node:assert/strict'
import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { createContainer } from '@scopewire/core'
import { loadManifest, loadModules } from '@scopewire/core/node'
import { createApp } from './app'
import { container } from './container'
import { entries } from './entries'

/** Loads the services in `folder`, from their sources or compiled, and answers a request. */
export async function main(folder: 'src' | 'out', routes: string[]): Promise<void> {
  for (const entry of entries) assert.notDeepEqual(Object.keys(entry), [])

  const loaded = createContainer<Record<string, unknown>>().registerValue({ name: 'Ada' })
  await loadModules(loaded, `${folder}/services/*`)
  await loadManifest(loaded, 'manifest.yaml')
  assert.equal(JSON.stringify(loaded.resolve('greeter')), '{"text":"Hello, Ada"}')
  assert.equal(JSON.stringify(loaded.resolve('listed')), '{"text":"Hello, Grace"}')

  await container.start()
  const server = (await createApp(routes)).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  const get = async (path: string) =>
    (await fetch(`http://127.0.0.1:${port}${path}`, { headers: { connection: 'close' } })).text()
  try {
    assert.equal(await get('/add'), '"ada"')
    assert.equal(container.resolve('saved').join(), 'ada: ada')
    if (routes.length > 0) assert.equal(await get('/loaded/user'), 'ada')
  } finally {
    server.close()
    await container.dispose()
  }
}
