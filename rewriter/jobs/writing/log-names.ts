/** In the data folder. Every command looks for an unfinished write, so this imports nothing. */
export const LOG_NAMES = { unfinished: "unfinished-write.json", last: "last-write.json" } as const;
