import type { NamedPlugin } from "../chain.ts";
import { attrs } from "./attrs.ts";
import { django } from "./django.ts";
import { fastapi } from "./fastapi.ts";
import { numba } from "./numba.ts";
import { numpy } from "./numpy.ts";
import { pandas } from "./pandas.ts";
import { pydantic } from "./pydantic.ts";
import { pytest } from "./pytest.ts";
import { beartype, typeguard } from "./runtime-checkers.ts";
import { sqlalchemy } from "./sqlalchemy.ts";
import { standardLibrary } from "./standard-library.ts";
import { typer } from "./typer.ts";

/** By the top-level package that each describes. */
const PLUGINS = {
  attrs,
  beartype,
  django,
  fastapi,
  numba,
  numpy,
  pandas,
  pydantic,
  pytest,
  sqlalchemy,
  typeguard,
  typer,
  standardLibrary,
};

export const BUILT_IN_LIBRARIES: ReadonlySet<string> = new Set(Object.keys(PLUGINS));

export const BUILT_IN: readonly NamedPlugin[] = Object.entries(PLUGINS).map(([name, plugin]) => ({
  name: `${name} (built in)`,
  plugin,
}));

/** A project without any of these words hands no function to a library that they know. */
export const READER_KEYWORDS =
  /fastapi|typer\b|pydantic|beartype|typeguard|numba|declared_attr|resolve_types|singledispatch/;
