// Loads on first use. CommonJS, as only a plain `require` is synchronous and allowed in Jest.
export = {
  fastGlob: (): typeof import('fast-glob') => require('fast-glob'),
}
