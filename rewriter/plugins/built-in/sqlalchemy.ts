import type { Plugin } from "../interface.ts";
import { answering } from "./table.ts";

const GENERIC: Readonly<Record<string, string>> = {
  "sqlalchemy.orm.query.Query": "sqlalchemy.orm.Query",
  // What a relationship holds is a list or set to its users, and in `Mapped[...]`.
  "sqlalchemy.orm.collections.InstrumentedList": "list",
  "sqlalchemy.orm.collections.InstrumentedSet": "set",
};

export const sqlalchemy: Plugin = {
  typeHook(name) {
    const written = Object.hasOwn(GENERIC, name) ? GENERIC[name] : undefined;
    if (!written) return undefined;
    return ({ className, args, type, any }) =>
      className.startsWith("sqlalchemy.") ? type(written, args[0] ?? any) : undefined;
  },
  annotationHook: answering("sqlalchemy.orm.declared_attr sqlalchemy.orm.declared_attr.cascading", {
    effect: "acts",
    reason: "SQLAlchemy maps the attribute by its return annotation",
  }),
  fieldHook: answering(
    `sqlalchemy.orm.DeclarativeBase sqlalchemy.orm.DeclarativeBaseNoMeta
    sqlalchemy.orm.declarative_base sqlalchemy.orm.MappedAsDataclass`,
    "never",
  ),
};
