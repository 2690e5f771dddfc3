module.exports = require('@scopewire/core/ambient')
