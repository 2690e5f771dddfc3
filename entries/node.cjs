module.exports = require('@scopewire/core/node')
