import { main } from './src/main'

declare const test: (name: string, run: () => Promise<void>) => void

test('the app runs', () => main('src', ['src/routes/*.ts']))
