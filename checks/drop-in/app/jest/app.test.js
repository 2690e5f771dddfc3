const { AwilixResolutionError, asValue } = require('awilix')
const awilixExpress = require('awilix-express')
const awilixKoa = require('awilix-koa')
const express = require('express')
const Koa = require('koa')
const configure = require('../container.cjs')
const { answersOf } = require('../transcript.cjs')

jest.mock('../modules/services/later.js', () => () => 'mocked')

const asAda = () => configure().register({ currentUser: asValue('ada') })

test('loadModules sees mocks, and a built key can be replaced', () => {
  const container = asAda()
  expect(container.createScope().resolve('later')).toBe('mocked')
  container.resolve('todoStore')
  container.register({ todoStore: asValue({ of: () => ['fake'] }) })
  expect(container.createScope().cradle.todoService.list()).toEqual(['fake'])
  expect(() => container.resolve('none')).toThrow(AwilixResolutionError)
})

test('a method can be spied on', () => {
  for (const container of [asAda(), asAda().createScope()]) {
    const spy = jest.spyOn(container, 'resolve').mockReturnValue('spied')
    expect(container.resolve('currentUser')).toBe('spied')
    spy.mockRestore()
    expect(container.resolve('currentUser')).toBe('ada')
  }
})

test.each([
  ['express', awilixExpress, express],
  ['koa', awilixKoa, () => new Koa()],
])('loadControllers serves on %s', async (name, { scopePerRequest, loadControllers }, create) => {
  const app = create()
    .use(scopePerRequest(asAda()))
    .use(loadControllers(`${name}/routes/*.js`))
  expect(await answersOf(app, ['GET /v1/todos'])).toEqual(['GET /v1/todos -> 200  []'])
})
