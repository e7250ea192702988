/** The store's format. docs/store.md describes what the rows hold. */

/** "TWOS", in SQLite's `application_id`. */
export const STORE_ID = 0x54574f53;
export const STORE_VERSION = 2;

export const FACT_TABLE = `
create table fact (
  topic   text not null,    -- what kind of fact this is
  subject text not null,    -- the file or class that it is about
  body    text not null,    -- JSON
  test    text,             -- the test in which it was seen
  caller  text,             -- path:line of the nearest caller in the project
  driver  text not null,    -- the test's file, or else the main script, or empty
  time    integer not null, -- when the last run that saw it began, in milliseconds since 1970
  primary key (topic, subject, body, driver)
) without rowid;
`;

export const SCHEMA = `${FACT_TABLE}
create table snapshot (
  digest text primary key, -- the first 16 hex digits of the file's SHA-256
  bytes  blob not null     -- the file, compressed with zlib
);
`;

/** The rows of a format 1 store or journal, as facts of today. They are older than any other. */
export const FORMAT_1_FACTS = `
  select topic, subject, body, test, caller,
    ifnull(substr(test, 1, instr(test || '::', '::') - 1), '') as driver, 0 as time
  from fact`;

export type Topic =
  | "attribute"
  | "call"
  | "called"
  | "class"
  | "driver"
  | "export"
  | "file"
  | "interpreter"
  | "local"
  | "read"
  | "variable";

export type Fact = readonly [
  topic: Topic,
  subject: string,
  body: string,
  test: string | null,
  caller: string | null,
  driver: string,
  time: number,
];
