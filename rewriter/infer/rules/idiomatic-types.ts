/** Tests pass stand-ins for files, paths and settings; people annotate what they stand for. */

import type { Use } from "../../flow/uses.ts";
import {
  ANY,
  BOOL,
  BYTES,
  instance,
  isInstanceOf,
  membersOf,
  NONE,
  STR,
  sameType,
  type Term,
  union,
} from "../../types/term.ts";
import { alternatives, depthOf, mapParts, somePart } from "../../types/transform.ts";
import type { Context, ParameterEvidence } from "../evidence.ts";
import { isBuiltinData } from "./generic.ts";
import {
  deepUses,
  elementUses,
  isOpaque,
  ownUses,
  supports,
  supportsDeeply,
} from "./requirements.ts";

const PATH_LIKE = instance("os:PathLike", STR);
const PATH_FUNCTION = /^((os|os\.path|posixpath|ntpath|genericpath|shutil):|(builtins|_?io):open$)/;

/** Returns `type` itself where no custom applies. */
export function asIdiomatic(context: Context, evidence: ParameterEvidence, type: Term): Term {
  const uses = ownUses(evidence.uses);
  const members = asPaths(context, uses, asStreams(context, uses, membersOf(type)));
  const result = union(
    members.map((member) =>
      asAwaitable(context, uses, asCallback(evidence, asSettings(evidence, uses, member))),
    ),
  );
  return sameType(result, type) ? type : result;
}

function asAwaitable({ classes }: Context, uses: readonly Use[], member: Term): Term {
  const isAwaited =
    uses.length > 0 && uses.every((use) => use.kind === "member" && use.name === "__await__");
  const isCoroutine = member.kind === "instance" && member.name === "typing:Coroutine";
  return (isAwaited && isCoroutine && classes.upcast(member, "typing:Awaitable")) || member;
}

/** A test's callback gives whatever suits the test, so its result counts only where the body needs it. */
function asCallback({ uses, supply }: ParameterEvidence, member: Term): Term {
  const isOpen = (term: Term) =>
    term.kind === "callable" &&
    term.result.kind !== "any" &&
    isBuiltinData(term.result) &&
    ![BOOL, STR, NONE].some((plain) => sameType(term.result, plain));
  if (!somePart(member, isOpen) || supply() !== "outside" || !isOpaque(deepUses(elementUses(uses))))
    return member;
  const open = (term: Term): Term =>
    term.kind === "callable"
      ? isOpen(term)
        ? { ...term, result: ANY }
        : term
      : mapParts(term, open);
  return open(member);
}

function contentOf({ classes }: Context, member: Term): Term | undefined {
  if (member.kind !== "instance" || classes.origin(member.name) !== "stdlib") return undefined;
  const stream = classes.upcast(member, "typing:IO");
  if (stream) return stream.args[0] ?? ANY;
  return /^_?io:_?\w*IOBase$/.test(member.name) ? ANY : undefined;
}

function asStreams(
  context: Context,
  uses: readonly Use[],
  members: readonly Term[],
): readonly Term[] {
  const contents = members.flatMap((member) => contentOf(context, member) ?? []);
  if (!contents.length) return members;
  const content = union(contents);
  const name = sameType(content, STR)
    ? "typing:TextIO"
    : sameType(content, BYTES)
      ? "typing:BinaryIO"
      : undefined;
  const { mentions } = context.moduleNames;
  const isGeneric = !name || (mentions("typing:IO") && !mentions(name));
  const stream = isGeneric ? instance("typing:IO", name ? content : ANY) : instance(name);
  if (!supportsDeeply(context.classes, stream, deepUses(uses))) return members;
  return [...members.filter((member) => !contentOf(context, member)), stream];
}

/** `str | PathLike[str]` for a path that is only handed to the standard library. */
function asPaths(
  { classes, moduleNames }: Context,
  uses: readonly Use[],
  members: readonly Term[],
): readonly Term[] {
  const isPath = (member: Term) =>
    isInstanceOf(member, "pathlib:Path") || isInstanceOf(member, "os:PathLike");
  const others = members.filter((member) => !isPath(member));
  const isConverted = uses.some((use) => use.kind === "passed" && use.callee === "os:fspath");
  const hasPath = others.length < members.length && !moduleNames.mentions("pathlib:Path");
  if (!hasPath && !(isConverted && others.some((member) => sameType(member, STR)))) return members;
  const rest = uses.filter((use) => use.kind !== "passed" || !PATH_FUNCTION.test(use.callee ?? ""));
  const takesPaths =
    rest.length < uses.length ||
    rest.some((use) => use.kind === "passed" && alternatives(use.to).some(isPath));
  return takesPaths && supports(classes, union([STR, PATH_LIKE]), rest)
    ? [...others, STR, PATH_LIKE]
    : members;
}

/** A dictionary that is read by fixed keys, or spread into a call, holds whatever each key asks for. */
function asSettings({ namesakes }: ParameterEvidence, uses: readonly Use[], member: Term): Term {
  if (
    member.kind !== "instance" ||
    member.args.length !== 2 ||
    !/^(builtins:dict|typing:\w*Mapping)$/.test(member.name)
  )
    return member;
  const [key = ANY, value = ANY] = member.args;
  const isOpen = (term: Term) => term.kind === "any" || term.kind === "never";
  if (!isOpen(key) && !sameType(key, STR)) return member;
  const isKeyed = uses.some(
    (use) =>
      (use.kind === "member" && use.constant !== undefined) ||
      (use.kind === "forwarded" && use.byName),
  );
  const isDocument = (term: Term) =>
    term.kind === "instance" &&
    term.args.length === 2 &&
    sameType(term.args[0] ?? ANY, STR) &&
    term.args[1]?.kind === "any";
  const isAlike = () =>
    namesakes()
      .slice(0, 2)
      .some(({ type }) => isDocument(type));
  return isKeyed || depthOf(value) > 2 || isAlike() ? { ...member, args: [STR, ANY] } : member;
}
