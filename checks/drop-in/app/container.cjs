// The container of the Express, Koa and Fastify apps.
const { createContainer, InjectionMode, Lifetime } = require('awilix')

module.exports = (container = createContainer({ injectionMode: InjectionMode.CLASSIC })) =>
  container.loadModules([['modules/services/*.js', Lifetime.SCOPED]], { formatName: 'camelCase' })
