/** What the standard library offers at run time in each version, which typeshed does not say. */

import { atLeast, type PythonVersion } from "../../../project/settings.ts";
import { topPackage } from "../../python/imports/module-names.ts";
import { lifetimeOf } from "../../python/source/stdlib-versions.ts";
import { splitName, type TypeName } from "../../types/term.ts";
import { Capability } from "./spelling.ts";

const words = (text: string) => text.trim().split(/\s+/);

/** By the minor version of Python 3. */
function since(table: Readonly<Record<number, string>>): ReadonlyMap<string, number> {
  return new Map(
    Object.entries(table).flatMap(([minor, names]) =>
      words(names).map((name) => [name, Number(minor)] as const),
    ),
  );
}

/** In `typing`, and from 3.9 on subscriptable in `collections.abc`. */
export const ABSTRACT_CLASSES = new Set(
  words(`AbstractSet AsyncGenerator AsyncIterable AsyncIterator Awaitable Callable Collection
  Container Coroutine Generator Hashable ItemsView Iterable Iterator KeysView Mapping MappingView
  MutableMapping MutableSequence MutableSet Reversible Sequence Sized ValuesView`),
);

/** What `typing` calls the classes that could not be subscripted before 3.9. */
export const TYPING_ALIASES: ReadonlyMap<TypeName, string> = new Map([
  ["builtins:list", "List"],
  ["builtins:dict", "Dict"],
  ["builtins:set", "Set"],
  ["builtins:frozenset", "FrozenSet"],
  ["builtins:tuple", "Tuple"],
  ["builtins:type", "Type"],
  ["collections:defaultdict", "DefaultDict"],
  ["collections:OrderedDict", "OrderedDict"],
  ["collections:Counter", "Counter"],
  ["collections:deque", "Deque"],
  ["collections:ChainMap", "ChainMap"],
  ["contextlib:AbstractContextManager", "ContextManager"],
  ["contextlib:AbstractAsyncContextManager", "AsyncContextManager"],
  ["re:Pattern", "Pattern"],
  ["re:Match", "Match"],
]);

const IN_TYPING = since({
  6: "Collection AsyncGenerator AsyncContextManager Awaitable Coroutine AsyncIterable AsyncIterator ChainMap",
  7: "OrderedDict",
  8: "Final Literal Protocol SupportsIndex TypedDict",
  9: "Annotated",
  10: "Concatenate ParamSpec ParamSpecArgs ParamSpecKwargs TypeAlias TypeGuard",
  11: "LiteralString Never NotRequired Required Self TypeVarTuple Unpack",
  12: "TypeAliasType",
  13: "ReadOnly TypeIs",
});

/** Python 2 counts as having the names of 3.5, through the `typing` package. */
export function typingHas(name: string, version: PythonVersion): boolean {
  const minor = IN_TYPING.get(name);
  return minor === undefined || atLeast(version, 3, minor);
}

/** The public names of classes whose defining module gives no hint of them. */
export const PUBLIC_NAMES: ReadonlyMap<TypeName, TypeName> = new Map([
  ["_thread:lock", "threading:Lock"],
  ["_thread:LockType", "threading:Lock"],
  ["_thread:RLock", "threading:RLock"],
  ["_thread:_local", "threading:local"],
  ["_frozen_importlib:ModuleSpec", "importlib.machinery:ModuleSpec"],
  ["_frozen_importlib_external:FileFinder", "importlib.machinery:FileFinder"],
  ["_frozen_importlib_external:SourceFileLoader", "importlib.machinery:SourceFileLoader"],
  ["_weakrefset:WeakSet", "weakref:WeakSet"],
  ["_sre:SRE_Pattern", "re:Pattern"],
  ["_sre:SRE_Match", "re:Match"],
  ["posix:DirEntry", "os:DirEntry"],
  ["nt:DirEntry", "os:DirEntry"],
]);

/** Classes that came after 3.5, and that typeshed no longer dates or re-exports from elsewhere. */
const ADDED_IN = since({
  6: "os:PathLike os:DirEntry enum:Flag enum:IntFlag contextlib:AbstractContextManager",
  7: `re:Pattern re:Match queue:SimpleQueue
    contextlib:AbstractAsyncContextManager contextlib:AsyncExitStack contextlib:nullcontext
    types:WrapperDescriptorType types:MethodWrapperType types:MethodDescriptorType`,
  8: `functools:cached_property types:CellType
    functools:singledispatchmethod zipfile:Path ast:Constant statistics:NormalDist`,
  9: "types:GenericAlias",
  10: "types:NoneType types:EllipsisType types:NotImplementedType types:UnionType",
  11: `enum:StrEnum enum:EnumType enum:ReprEnum
    asyncio:TaskGroup asyncio:Timeout asyncio:Runner asyncio:Barrier http:HTTPMethod
    builtins:ExceptionGroup builtins:BaseExceptionGroup`,
  12: "collections.abc:Buffer itertools:batched",
  13: "types:CapsuleType builtins:PythonFinalizationError",
  14: "io:Reader io:Writer",
  15: "builtins:frozendict builtins:sentinel",
});

/** Missing on some platforms or builds, or from all but typeshed. */
const UNRELIABLE_MODULES = new Set(
  words(`_typeshed bz2 compression ctypes curses dbm fcntl grp idlelib lzma msvcrt nt posix pty pwd
  readline resource sqlite3 ssl syslog termios tkinter tty turtle winreg winsound`),
);

export function existsIn(name: TypeName, version: PythonVersion): boolean {
  const minor = ADDED_IN.get(name) ?? lifetimeOf(splitName(name)[0])?.first;
  return minor === undefined || minor <= 5 || atLeast(version, 3, minor);
}

/** Whether importing the module works wherever the program runs. */
export function isAlwaysImportable(module: string, version: PythonVersion): boolean {
  if (module.startsWith("_") || !existsIn(`${module}:`, version)) return false;
  return lifetimeOf(module)?.last === undefined && !UNRELIABLE_MODULES.has(topPackage(module));
}

export const SUBSCRIPTABLE_SINCE = since({
  9: `${[...TYPING_ALIASES.keys()].join(" ")} builtins:enumerate os:PathLike os:DirEntry
    collections:UserDict collections:UserList asyncio:Future asyncio:Task asyncio:Queue
    concurrent.futures:Future contextvars:ContextVar contextvars:Token dataclasses:Field
    dataclasses:InitVar functools:partial functools:cached_property itertools:chain queue:Queue
    queue:LifoQueue queue:PriorityQueue queue:SimpleQueue subprocess:Popen
    subprocess:CompletedProcess tempfile:TemporaryDirectory tempfile:SpooledTemporaryFile
    types:MappingProxyType weakref:ref weakref:ReferenceType weakref:WeakSet
    weakref:WeakKeyDictionary weakref:WeakValueDictionary`,
  11: "logging:LoggerAdapter logging:StreamHandler builtins:ExceptionGroup builtins:BaseExceptionGroup",
  12: "array:array csv:DictReader csv:DictWriter",
  15: "builtins:frozendict",
});

/** Classes in typeshed that are factory functions at run time, so that `|` fails on them. */
const FACTORIES = new Set(
  words(`threading:Lock threading:RLock multiprocessing:Queue multiprocessing:Lock
  multiprocessing:RLock multiprocessing:Pool multiprocessing:Event multiprocessing:Manager`),
);

/** `name` is the public one. */
export function stdlibCapability(name: TypeName, version: PythonVersion): Capability {
  const [module, qualname] = splitName(name);
  if (module === "typing")
    return typingHas(qualname, version) ? Capability.subscriptable : Capability.unbound;
  if (
    (module === "builtins" && !isBuiltinClass(qualname)) ||
    /(^|\.)_/.test(qualname) ||
    !existsIn(name, version)
  )
    return Capability.unbound;
  if (FACTORIES.has(name)) return Capability.argument;
  const minor = module === "collections.abc" ? 9 : SUBSCRIPTABLE_SINCE.get(name);
  return minor !== undefined && atLeast(version, 3, minor)
    ? Capability.subscriptable
    : Capability.operand;
}

const BUILTIN_CLASSES = new Set(
  words(`bool bytearray bytes classmethod complex dict enumerate filter float frozenset int list map
  memoryview object property range reversed set slice staticmethod str super tuple type zip
  BaseException BaseExceptionGroup Exception ExceptionGroup GeneratorExit KeyboardInterrupt
  StopAsyncIteration StopIteration SystemExit Warning frozendict sentinel`),
);

const BUILTIN_ERRORS = new Set(
  words(`Arithmetic Assertion Attribute BlockingIO BrokenPipe Buffer ChildProcess Connection
  ConnectionAborted ConnectionRefused ConnectionReset EOF Environment FileExists FileNotFound
  FloatingPoint IO Import Indentation Index Interrupted IsADirectory Key Lookup Memory
  ModuleNotFound Name NotADirectory NotImplemented OS Overflow Permission ProcessLookup
  PythonFinalization Recursion Reference Runtime Syntax System Tab Timeout Type UnboundLocal Unicode
  UnicodeDecode UnicodeEncode UnicodeTranslate Value ZeroDivision`).map((name) => `${name}Error`),
);

const BUILTIN_WARNINGS = new Set(
  words(`Bytes Deprecation Encoding Future Import PendingDeprecation Resource Runtime Syntax Unicode
  User`).map((name) => `${name}Warning`),
);

/** In Python 3, at run time: typeshed's `builtins` has more. */
export function isBuiltinClass(name: string): boolean {
  return BUILTIN_CLASSES.has(name) || BUILTIN_ERRORS.has(name) || BUILTIN_WARNINGS.has(name);
}

/** Their classes have names too plain to stand alone: `re.Match`, `sqlite3.Connection`. */
const WRITTEN_WITH_MODULE = new Set(
  words(`argparse array ast asyncio codecs csv ctypes inspect itertools json logging mmap
  multiprocessing os pickle queue random re selectors signal socket sqlite3 ssl struct subprocess
  tarfile threading time unittest weakref zipfile`),
);

export function isWrittenWithModule(name: TypeName): boolean {
  return WRITTEN_WITH_MODULE.has(splitName(name)[0]);
}
