export default class Greeter {
  readonly text: string

  constructor({ name }: { name: string }) {
    this.text = `Hello, ${name}`
  }
}
