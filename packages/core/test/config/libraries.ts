import { type } from 'arktype'
import * as v from 'valibot'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'

const zod = (lib) => ({
  string: lib.string(),
  number: lib.number(),
  integer: lib.number().int(),
  boolean: lib.boolean(),
  coercedNumber: lib.coerce.number(),
  coercedBoolean: lib.coerce.boolean(),
  choice: (...words) => lib.enum(words),
  list: lib.array,
  tuple: (...items) => lib.tuple(items),
  record: (value) => lib.record(lib.string(), value),
  object: lib.object,
  allOptional: (keys) => lib.object(keys).partial(),
  withDefault: (schema, value) => schema.default(value),
  fallback: (schema, value) => schema.catch(value),
  or: (a, b) => a.or(b),
  and: (a, b) => a.and(b),
  rule: (schema, holds, message) => schema.refine(holds, message),
})

/** The same building blocks, as each library spells them. ArkType has no fallback. */
export const libraries = {
  'Zod 4': zod(z),
  'Zod 3': zod(z3),
  Valibot: {
    string: v.string(),
    number: v.number(),
    integer: v.pipe(v.number(), v.integer()),
    boolean: v.boolean(),
    coercedNumber: v.pipe(v.unknown(), v.transform(Number), v.number()),
    coercedBoolean: v.pipe(v.unknown(), v.transform(Boolean)),
    choice: (...words) => v.picklist(words),
    list: v.array,
    tuple: (...items) => v.strictTuple(items),
    record: (value) => v.record(v.string(), value),
    object: v.object,
    allOptional: (keys) => v.partial(v.object(keys)),
    withDefault: v.optional,
    fallback: v.fallback,
    or: (a, b) => v.union([a, b]),
    and: (a, b) => v.intersect([a, b]),
    rule: (schema, holds, message) => v.pipe(schema, v.check(holds, message)),
  },
  ArkType: {
    string: type('string'),
    number: type('number'),
    integer: type('number.integer'),
    boolean: type('boolean'),
    coercedNumber: type('string | number').pipe((value) => Number(value), type('number')),
    coercedBoolean: type('unknown').pipe((value) => Boolean(value)),
    choice: (...words) => type.enumerated(...words),
    list: (item) => item.array(),
    tuple: (...items) => type(items),
    record: (value) => type({ '[string]': value }),
    object: (keys) => type(keys),
    allOptional: (keys) => type(keys).partial(),
    withDefault: (schema, value) => schema.default(value),
    fallback: (schema) => schema,
    or: (a, b) => a.or(b),
    and: (a, b) => a.and(b),
    rule: (schema, holds, message) =>
      schema.narrow((value, context) => holds(value) || context.reject({ message })),
  },
}

/** Hides what a schema could tell of its keys. */
export const asParse = (schema) => ({
  parse(input) {
    const result = schema['~standard'].validate(input)
    if (result.issues) throw Object.assign(new Error('Not valid'), { issues: [...result.issues] })
    return result.value
  },
})
