import type { AddressInfo } from 'node:net'
import { createApp } from './app.js'
import { createAppContainer } from './container.js'

const container = await createAppContainer()
const app = await createApp(container)

const server = app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', (error) => {
  if (error) throw error
  console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`)
})

for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, async () => {
    server.close()
    await container.dispose()
  })
}
