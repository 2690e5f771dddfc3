// Runs only once it is compiled to CommonJS, as an ES module has no `require`.
export default () => typeof require('node:path').join
