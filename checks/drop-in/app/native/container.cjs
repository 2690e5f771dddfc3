exports.container = require('../container.cjs')()
