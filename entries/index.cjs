module.exports = require('@scopewire/core')
