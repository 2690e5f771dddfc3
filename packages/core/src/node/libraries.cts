// Libraries that load on first use. CommonJS, as only a plain `require` is synchronous, visible to
// bundlers and allowed in Jest. It also picks the tinyglobby that survives a CommonJS bundle.
export = {
  tinyglobby: (): typeof import('tinyglobby') => require('tinyglobby'),
  yaml: (): typeof import('yaml') => require('yaml'),
}
