module.exports = { skipped: true }
