module.exports = async () => 'promised'
