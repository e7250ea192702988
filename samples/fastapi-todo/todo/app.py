from fastapi import Depends, FastAPI, HTTPException

from .store import Task, current_store

app = FastAPI()


def summary(number, task):
    return f"{number}. [{'x' if task.done else ' '}] {task.title}"


def search_prefix(prefix=""):
    return prefix.strip()


@app.post("/tasks")
def create_task(task: Task, store=Depends(current_store)):
    return {"number": store.add(task)}


@app.get("/tasks")
def list_titles(prefix=Depends(search_prefix), store=Depends(current_store)):
    return store.titles(prefix)


@app.get("/tasks/{number}")
async def read_task(number, store=Depends(current_store)):
    task = store.find(int(number))
    if task is None:
        raise HTTPException(404, "No such task")
    return summary(int(number), task)
