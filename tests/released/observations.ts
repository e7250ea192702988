import type { Observations } from "../../collector/observations.ts";

const CLASS_ID = /(?<="(?:class|spec)":")[^"]+/g;

/** All that can be reached through the interface, as plain data, in entries of a readable size. */
export function everythingIn(observations: Observations): object[] {
  const entries: object[] = observations.interpreters().map((interpreter) => ({ interpreter }));
  const digests = new Set<string>();
  for (const path of observations.paths()) {
    entries.push({ path, variables: observations.variablesIn(path) });
    for (const { code, calls, locals } of observations.functionsIn(path)) {
      digests.add(code.digest);
      entries.push({ code, locals }, ...calls.map((call) => ({ code, call })));
    }
  }
  for (const digest of digests) {
    entries.push({ digest, text: Buffer.from(observations.snapshot(digest) ?? []).toString() });
  }
  const ids = new Set(JSON.stringify(entries).match(CLASS_ID));
  for (const id of ids) {
    const recorded = observations.class(id);
    if (recorded) entries.push({ recorded });
    for (const ancestor of recorded?.ancestors ?? []) ids.add(ancestor);
  }
  return JSON.parse(JSON.stringify(entries));
}
