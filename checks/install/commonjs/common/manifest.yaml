listed:
  path: out/services/greeter.js
  params: { name: Grace }
