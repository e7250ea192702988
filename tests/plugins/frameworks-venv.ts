import { type Venv, venv } from "../support/python.ts";

/** One environment for every test of frameworks and stubs. */
export function frameworksVenv(): Venv {
  return venv([
    "attrs==26.1.0",
    "beartype==0.23.1",
    "django==6.1.3",
    "fastapi==0.163.2",
    "httpx==0.28.1",
    "mypy==2.4.1",
    "nanobind==3.1.0",
    "numba==0.68.1",
    "numpy==2.5.5",
    "pandas==3.1.1",
    "pybind11==3.1.0",
    "pydantic==2.14.3",
    "pytest==9.2.0",
    "sqlalchemy==2.1.9",
    "typeguard==4.6.0",
    "typer==0.29.1",
  ]);
}
