import pytest
from fastapi.testclient import TestClient

from todo.app import app
from todo.store import STORE


@pytest.fixture
def client():
    STORE.tasks.clear()
    return TestClient(app)


def test_create_and_read(client):
    assert client.post("/tasks", json={"title": "Water plants"}).json() == {"number": 1}
    assert client.get("/tasks/1").json() == "1. [ ] Water plants"
    assert client.get("/tasks/2").status_code == 404


def test_search(client):
    for title in ("Water plants", "Buy milk"):
        client.post("/tasks", json={"title": title})
    assert client.get("/tasks", params={"prefix": " Buy "}).json() == ["Buy milk"]
