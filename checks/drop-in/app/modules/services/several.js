const { asValue, RESOLVER } = require('awilix')

exports.default = function Legacy() {
  this.legacy = true
}
exports.MarkedClass = class {
  static [RESOLVER] = {}
  marked = true
}
exports.Renamed = Object.assign(() => 'renamed', { [RESOLVER]: { name: 'other-name', tags: [1] } })
exports.AsIs = Object.assign(() => 'not called', { [RESOLVER]: { register: asValue } })
exports.unmarked = () => 'skipped'
exports.markedObject = { [RESOLVER]: {} }
