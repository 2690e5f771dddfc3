// Loads on first use. CommonJS, as only a plain `require` is synchronous and allowed in Jest.
export = {
  router: (): (new () => unknown) => require('@koa/router'),
}
