module.exports = require('@scopewire/core/config')
