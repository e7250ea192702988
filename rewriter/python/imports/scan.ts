/** Finds import statements in text that is not parsed. A string that looks like one counts too. */

/** `import a, b` gives two. */
export interface ScannedImport {
  /** As written, with any leading dots. */
  readonly module: string;
  /** Absent for a plain `import`. */
  readonly names?: readonly string[];
  /** The names after `as`. */
  readonly aliases: readonly string[];
  readonly isAtMargin: boolean;
  readonly isBracketed: boolean;
}

const STATEMENT =
  /(^\uFEFF?[ \t]*|[;:][ \t]*)(?:from\b[ \t]*([\p{IDC}.]+)(?:[ \t]|\\\r?\n)*)?\bimport\b[ \t]*(\((?:#.*(?!.)|[^)#])*\)|(?:\\\r?\n|[^\r\n#;])*)/gmu;

export function scanImports(text: string): ScannedImport[] {
  return [...text.matchAll(STATEMENT)].flatMap(([, lead = "", source, list = ""]) => {
    const layout = { isAtMargin: !/[ \t;:]/.test(lead), isBracketed: list.startsWith("(") };
    const items = list
      .replace(/#.*/g, "")
      .matchAll(/([\p{IDC}.*]+)(?:[\s\\]+as[\s\\]+(\p{IDC}+))?[^,]*/gu);
    const plain = [...items].map(([, module = "", alias]) => ({
      module,
      aliases: alias ? [alias] : [],
      ...layout,
    }));
    if (source === undefined) return plain;
    const aliases = plain.flatMap((item) => item.aliases);
    return { module: source, names: plain.map(({ module }) => module), aliases, ...layout };
  });
}
