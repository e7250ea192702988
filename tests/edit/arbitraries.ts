/** Random signatures and types. */
import fc from "fast-check";

const word = (longest: number) =>
  fc.integer({ min: 1, max: longest }).map((length) => "v".repeat(length));

export const types = fc.letrec<{ type: string; plain: string }>((tie) => {
  const some = (most: number, separator = ", ", minLength = 1) =>
    fc.array(tie("type"), { minLength, maxLength: most }).map((items) => items.join(separator));
  return {
    plain: fc.constantFrom(
      "int",
      "str",
      "Any",
      "decimal.Decimal",
      "re.Pattern[str]",
      "other.Thing",
      "other.AClassWithQuiteALongNameIndeed",
      "m.Node",
    ),
    type: fc.oneof(
      { maxDepth: 3, depthSize: "medium" },
      tie("plain"),
      tie("type").map((item) => `list[${item}]`),
      tie("type").map((item) => `${item} | None`),
      some(3).map((items) => `tuple[${items}]`),
      some(3, " | "),
      fc.tuple(tie("plain"), tie("type")).map(([key, value]) => `Mapping[${key}, ${value}]`),
      fc
        .tuple(some(3, ", ", 0), tie("type"))
        .map(([given, result]) => `Callable[[${given}], ${result}]`),
    ),
  };
}).type;

export const values = fc.oneof(
  fc.constantFrom(
    "None",
    "0",
    "()",
    "{}",
    "(1)",
    '"a, b # c)"',
    "(1, 2)",
    "[1, 2, 3]",
    "dict(a=1, b=2)",
    "set()",
    '"é中"',
    "lambda a, b: a",
    "int.real",
    "[a for a, b in () if a]",
    "list(a for a in range(1))",
    "{a: 1 for a in ()}",
  ),
  word(40).map((text) => `"${text}"`),
);

export interface Shape {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly isMethod: boolean;
}

/** The parameters of a valid signature, as text. */
export const shapes: fc.Arbitrary<Shape> = fc
  .record({
    name: word(45),
    required: fc.array(word(16), { maxLength: 3 }),
    optional: fc.array(fc.tuple(word(16), values), { maxLength: 2 }),
    rest: fc.subarray(["*args", "flag=True", "**options"]),
    isMethod: fc.boolean(),
  })
  .map(({ name, required, optional, rest, isMethod }) => ({
    name,
    isMethod,
    parameters: [
      ...(isMethod ? ["self"] : []),
      ...required.map((text, index) => `${text}${index}`),
      ...optional.map(([text, value], index) => `${text}_${index}=${value}`),
      ...rest,
    ],
  }));

export const OTHER = "class Thing: pass\nclass AClassWithQuiteALongNameIndeed: pass\n";

/** Endless, and the same for the same seed. SEED in the environment tries other cases. */
export function stream<Value>(arbitrary: fc.Arbitrary<Value>, seed: number): () => Value {
  const drawn = fc.sample(arbitrary, { seed: seed + Number(process.env.SEED ?? 0), numRuns: 997 });
  let next = 0;
  return () => drawn[next++ % drawn.length] as Value;
}
