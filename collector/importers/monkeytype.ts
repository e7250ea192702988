/** Reads the database that `monkeytype run` writes. */
import { Failure, type Message } from "../../messages/message.ts";
import { connect } from "../store/database.ts";
import { message } from "./messages.ts";
import type { NamedType } from "./type-strings.ts";

export interface Trace {
  readonly module: string;
  readonly qualname: string;
  /** By parameter name. MonkeyType records nothing for `*args` and `**kwargs`. */
  readonly arguments: ReadonlyMap<string, NamedType>;
  /** Absent where the call raised or, from Python 3.12 on, returned a constant. */
  readonly result?: NamedType;
  readonly yielded?: NamedType;
}

export interface Traces {
  readonly traces: readonly Trace[];
  readonly messages: readonly Message[];
}

const TABLE = "monkeytype_call_traces";
const COLUMNS = "module, qualname, arg_types, return_type, yield_type";

function entriesOf(value: unknown): [string, unknown][] {
  if (typeof value !== "object" || !value) throw new SyntaxError("not an object");
  return Object.entries(value);
}

/** A TypedDict holds its required and its optional fields as two more of its kind. */
function fieldTypes(fields: unknown): NamedType[] {
  const groups = entriesOf(fields).map(([, group]) => Object.fromEntries(entriesOf(group)));
  return groups.flatMap((group) => entriesOf(group.elem_types).map(([, type]) => typeOf(type)));
}

function typeOf(encoded: unknown): NamedType {
  const {
    module,
    qualname,
    elem_types: items,
    is_typed_dict,
  } = Object.fromEntries(entriesOf(encoded));
  if (typeof module !== "string" || typeof qualname !== "string")
    throw new SyntaxError("not a type");
  if (is_typed_dict)
    return { name: "Dict", args: [{ name: "str" }, { name: "Union", args: fieldTypes(items) }] };
  const name = module === "typing" ? qualname : `${module}:${qualname}`;
  if (!Array.isArray(items)) return { name };
  const args = items.map(typeOf);
  // MonkeyType gives an empty container items of type `Any`.
  return args.length && args.every((item) => item.name === "Any") ? { name } : { name, args };
}

function traceOf([module, qualname, named, ...results]: unknown[]): Trace {
  const [result, yielded] = results.map((column) => {
    const encoded: unknown = JSON.parse(String(column));
    return encoded === null ? undefined : typeOf(encoded);
  });
  const pairs = entriesOf(JSON.parse(String(named))).map(
    ([name, type]) => [name, typeOf(type)] as const,
  );
  return {
    module: String(module),
    qualname: String(qualname),
    arguments: new Map(pairs),
    result,
    yielded,
  };
}

function readRows(file: string): unknown[][] | undefined {
  try {
    const connection = connect(file, { readonly: true, fileMustExist: true });
    try {
      if (!connection.prepare("select 1 from sqlite_master where name = ?").get(TABLE))
        return undefined;
      const query = connection.prepare(
        `select distinct ${COLUMNS} from ${TABLE} order by ${COLUMNS}`,
      );
      return query.raw().all() as unknown[][];
    } finally {
      connection.close();
    }
  } catch (error) {
    throw new Failure(
      message("monkeytype-unreadable", `${file} cannot be read: ${(error as Error).message}.`),
    );
  }
}

/** Undefined for a SQLite database that is not MonkeyType's. */
export function readTraces(file: string): Traces | undefined {
  const rows = readRows(file);
  if (!rows) return undefined;
  const malformed = new Set<string>();
  const traces = rows.flatMap((row) => {
    try {
      return traceOf(row);
    } catch (error) {
      if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
      malformed.add(`A row for ${row[0]}.${row[1]} in ${file} is malformed.`);
      return [];
    }
  });
  return { traces, messages: [...malformed].map((text) => message("entry-unreadable", text)) };
}
