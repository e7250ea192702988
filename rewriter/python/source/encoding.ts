/** Between a file's bytes and its text, by the rules of PEP 263. */
import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import type Iconv from "iconv-lite";
import { Failure } from "../../../messages/message.ts";
import { message } from "./messages.ts";

const BOM = Buffer.from([0xef, 0xbb, 0xbf]);
const COOKIE =
  /^(?:[ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)/;
const ASCII_PROBE = "def f(a): # +~\\\n";

/** Python's names that iconv-lite spells otherwise. */
const ALIASES: readonly (readonly [RegExp, string])[] = [
  [/^(utf-?8(-.*)?|u8|utf|cp65001)$/, "utf8"],
  [/^((latin-1|iso-8859-1|iso-latin-1)(-.*)?|latin1?|l1|8859|iso8859(-1)?)$/, "latin1"],
  [/^(646|us)$/, "ascii"],
  [/^(s-?jis|ms-?kanji)$/, "shiftjis"],
  [/^u-?jis$/, "eucjp"],
  [/^(uhc|ks-?x-?1001|ks-?c-?5601)$/, "cp949"],
  [/^(euc-?cn|eucgb2312-cn|gb2312-(19)?80)$/, "gb2312"],
  [/^ms(932|936|949|950)$/, "cp$1"],
  [/^(big5-tw|hkscs)$/, "big5"],
  [/^mac-?(latin2|centraleurope)$/, "maccenteuro"],
  [/^kz-?1048$/, "rk1048"],
];

/** Its tables take longer to load than a small file takes to annotate. */
function iconv(): typeof Iconv {
  return createRequire(import.meta.url)("iconv-lite") as typeof Iconv;
}

interface Encoding {
  /** As the file spells it. */
  readonly name: string;
  readonly codec: string;
  readonly hasBom: boolean;
}

function encodingOf(bytes: Buffer, path: string | undefined): Encoding {
  const hasBom = BOM.equals(bytes.subarray(0, 3));
  const head = bytes.toString("latin1", hasBom ? 3 : 0, 1 << 16);
  if (/^(\xff\xfe|\xfe\xff|\0\0\xfe\xff|(\0[^\0]){2}|([^\0]\0){2})/.test(head)) {
    const text = "the file is saved as UTF-16 or UTF-32, which Python does not read";
    throw new Failure(message("encoding-invalid", text, { path, next: "Save the file as UTF-8." }));
  }
  const name = COOKIE.exec(head)?.[1];
  if (!name) return { name: "UTF-8", codec: "utf8", hasBom };
  const plain = name.toLowerCase().replaceAll("_", "-");
  const alias = ALIASES.find(([pattern]) => pattern.test(plain));
  const codec = alias ? plain.replace(...alias) : plain;
  if (hasBom && codec !== "utf8") {
    const text = `the file starts with UTF-8's byte-order mark, but declares ${name}`;
    throw new Failure(message("encoding-invalid", text, { path, line: 1 }));
  }
  if (codec !== "utf8" && codec !== "latin1" && !extendsAscii(codec))
    throw new Failure(
      message("encoding-unknown", `the encoding ${name} is not supported`, { path }),
    );
  return { name, codec, hasBom };
}

function extendsAscii(codec: string): boolean {
  if (!iconv().encodingExists(codec)) return false;
  return iconv().encode(ASCII_PROBE, codec).toString("latin1") === ASCII_PROBE;
}

function decode(bytes: Buffer, codec: string): string {
  return codec === "utf8" || codec === "latin1"
    ? bytes.toString(codec)
    : iconv().decode(bytes, codec);
}

function encode(text: string, codec: string): Buffer {
  return codec === "utf8" || codec === "latin1"
    ? Buffer.from(text, codec)
    : iconv().encode(text, codec);
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Without the byte-order mark. Throws a `Failure` for bytes that Python would not decode. */
export function decodeSource(source: Uint8Array, path?: string): string {
  const { name, codec, hasBom } = encodingOf(asBuffer(source), path);
  const bytes = asBuffer(source).subarray(hasBom ? 3 : 0);
  const text = decode(bytes, codec);
  const isValid = (part: Buffer, decoded: string) =>
    codec === "utf8"
      ? isUtf8(part)
      : !decoded.includes("\ufffd") || (encode(decoded, codec).equals(part) && codec === "gb18030");
  if (isValid(bytes, text)) return text;
  const lines = bytes
    .toString("latin1")
    .split(/\r\n?|\n/)
    .map((line) => Buffer.from(line, "latin1"));
  const line = lines.findIndex((part) => !isValid(part, decode(part, codec))) + 1;
  throw new Failure(message("encoding-invalid", `this line is not valid ${name}`, { path, line }));
}

/** `text` with the encoding and byte-order mark of `original`. */
export function encodeSource(text: string, original: Uint8Array, path?: string): Buffer {
  const bytes = asBuffer(original);
  const { name, codec, hasBom } = encodingOf(bytes, path);
  if (codec === "utf8") return Buffer.from(hasBom ? `\ufeff${text}` : text);
  const roundTrips = encode(decode(bytes, codec), codec).equals(bytes);
  const encoded = roundTrips ? encode(text, codec) : encodeAsBefore(text, bytes, codec);
  const readBack = decode(encoded, codec);
  if (readBack === text) return encoded;
  const back = [...readBack];
  const lost = [...text].find((character, index) => character !== back[index]);
  throw new Failure(message("encoding-too-narrow", `${name} cannot spell "${lost}"`, { path }));
}

/** cp932 and Big5 have two spellings of some characters: each occurrence keeps the one it had. */
function encodeAsBefore(text: string, original: Buffer, codec: string): Buffer {
  const spellings = new Map<string, Buffer[]>();
  const decoder = iconv().getDecoder(codec);
  let start = 0;
  for (let end = 1; end <= original.length; end++) {
    const character = decoder.write(original.subarray(end - 1, end));
    if (!character) continue;
    if (character > "\x7f") {
      const known = spellings.get(character) ?? [];
      known.push(original.subarray(start, end));
      spellings.set(character, known);
    }
    start = end;
  }
  for (const known of spellings.values()) known.reverse();
  const pieces = text.match(/\p{ASCII}+|./gsu) ?? [];
  return Buffer.concat(pieces.map((piece) => spellings.get(piece)?.pop() ?? encode(piece, codec)));
}
