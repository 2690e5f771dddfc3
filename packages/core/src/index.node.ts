// The main entry under the `node` export condition. It shares every module with the portable one.
export * from './index.js'
