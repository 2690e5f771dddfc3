const { createContainer } = require('@scopewire/core')
const { loadModules } = require('@scopewire/core/node')

jest.mock('./plain/mailer', () => () => 'mocked')

test('the app runs', () => require('./out/main').main('out', ['out/routes/*.js']))

test("loadModules loads through Jest, so that a test's mocks apply", async () => {
  const container = await loadModules(createContainer(), 'plain/mailer.js')
  expect(container.resolve('mailer')).toBe('mocked')
})

test('loadModules loads from a folder of ES modules that Jest takes for CommonJS', async () => {
  const container = await loadModules(createContainer(), 'esm/mailer.js')
  expect(container.resolve('mailer')).toBe('real')
})
