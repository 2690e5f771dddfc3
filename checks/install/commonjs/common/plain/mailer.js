module.exports = () => 'real'
