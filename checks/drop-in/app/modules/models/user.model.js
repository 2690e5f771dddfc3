module.exports = class User {}
