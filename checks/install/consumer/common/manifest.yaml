listed:
  path: ../dist/services/greeter.js
  params: { name: Grace }
