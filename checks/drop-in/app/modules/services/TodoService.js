module.exports = class TodoService {
  constructor(todoStore, currentUser, limit = 10) {
    this.list = () => todoStore.of(currentUser).slice(0, limit)
    this.add = () => todoStore.add(currentUser)
  }
}
