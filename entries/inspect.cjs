module.exports = require('@scopewire/core/inspect')
