from pydantic import BaseModel


class Task(BaseModel):
    title: str
    done: bool = False


class Store:
    def __init__(self):
        self.tasks = {}

    def add(self, task):
        number = len(self.tasks) + 1
        self.tasks[number] = task
        return number

    def find(self, number):
        return self.tasks.get(number)

    def titles(self, prefix=""):
        return [task.title for task in self.tasks.values() if task.title.startswith(prefix)]


STORE = Store()


def current_store():
    return STORE
