/** A lock between processes. SQLite's is portable, and ends with its holder however that ends. */
import Database from "better-sqlite3";

/** Gives the function that releases it; nothing if another process still holds it after the wait. */
export function lockFile(file: string, waitMs: number): (() => void) | undefined {
  const database = new Database(file, { timeout: waitMs });
  try {
    database.pragma("journal_mode = memory");
    database.exec("begin exclusive");
    return () => database.close();
  } catch (error) {
    database.close();
    if (Object(error).code === "SQLITE_BUSY") return undefined;
    throw error;
  }
}
