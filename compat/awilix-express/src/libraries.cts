// Loads on first use. CommonJS, as only a plain `require` is synchronous and allowed in Jest.
export = {
  routerCore: (): typeof import('awilix-router-core') => require('awilix-router-core'),
  fastGlob: (): typeof import('fast-glob') => require('fast-glob'),
}
