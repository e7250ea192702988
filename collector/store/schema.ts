/** The store's format. docs/store.md describes what the rows hold. */

/** "TWOS" and "TWOJ", in SQLite's `application_id`. */
export const STORE_ID = 0x54574f53;
export const JOURNAL_ID = 0x54574f4a;

export const STORE_VERSION = 1;
export const JOURNAL_VERSION = 1;

export const SCHEMA = `
create table fact (
  topic   text not null, -- what kind of fact this is
  subject text not null, -- the file or class that it is about
  body    text not null, -- JSON
  test    text,          -- the test in which it was seen
  caller  text,          -- path:line of the nearest caller in the project
  primary key (topic, subject, body)
) without rowid;

create table snapshot (
  digest text primary key, -- the first 16 hex digits of the file's SHA-256
  bytes  blob not null     -- the file, compressed with zlib
);
`;

export type Topic =
  | "attribute"
  | "call"
  | "class"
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
];
