import assert from "node:assert/strict";
import { it } from "node:test";
import type { Failure } from "../../messages/message.ts";
import { decodeSource, encodeSource } from "../../rewriter/python/source/encoding.ts";
import { run, succeeded } from "../support/cli.ts";
import { python } from "../support/python.ts";

const SAMPLES = {
  größe:
    "utf-8 utf8 UTF-8-unix latin-1 latin_1 iso-8859-1 iso8859_15 L1 cp1252 windows-1252 cp437 cp850 mac_roman iso-8859-2 cp1250",
  привет: "koi8-r koi8_u cp1251 cp866 iso-8859-5 mac_cyrillic",
  γειά: "iso-8859-7 greek cp1253",
  表示ソ能: "shift_jis sjis Shift-JIS cp932 ms932 euc-jp euc_jp ujis",
  中文: "gbk gb2312 cp936 gb18030 euc-cn",
  許功蓋: "big5 cp950 big5hkscs",
  한국어: "euc-kr cp949 uhc",
  ไทย: "tis-620 cp874",
  plain: "ascii us-ascii",
};

const latin = (text: string) => Buffer.from(text, "latin1");

it("reads each encoding as Python does, and writes the same bytes back", () => {
  const files = Object.entries(SAMPLES).flatMap(([word, names]) =>
    names
      .split(" ")
      .map(
        (name) =>
          [
            name.replace("-unix", ""),
            `# -*- coding: ${name} -*-\r\ndef f(a="${word}"): pass`,
          ] as const,
      ),
  );
  const code =
    "import json, sys; print(json.dumps([t.encode(n).hex() for n, t in json.load(sys.stdin.buffer)]))";
  const encoded: string[] = JSON.parse(
    succeeded(run([python(), "-c", code], { input: JSON.stringify(files) })).stdout,
  );
  files.forEach(([name, text], index) => {
    const bytes = Buffer.from(encoded[index] ?? "", "hex");
    assert.equal(decodeSource(bytes), text, name);
    const expected = latin(bytes.toString("latin1").replace("): pass", ") -> None: pass"));
    assert.deepEqual(encodeSource(text.replace("):", ") -> None:"), bytes), expected, name);
  });
});

it("takes the byte-order mark off and puts it back", () => {
  const bytes = Buffer.from("\ufeffa = 1\n");
  assert.equal(decodeSource(bytes), "a = 1\n");
  assert.deepEqual(encodeSource("b = 2\n", bytes), Buffer.from("\ufeffb = 2\n"));
});

it("honours a coding comment only where Python does", () => {
  for (const head of [
    "#!/bin/python\n# vim: set fileencoding=latin-1 :\n",
    "\r# coding=latin-1\r",
    " \f# coding: latin-1\n# coding: utf-8\n",
  ])
    assert.equal(decodeSource(latin(`${head}'é'`)), `${head}'é'`);
  for (const head of [
    "a = 1\n# coding: latin-1\n",
    "#\n#\n# coding: latin-1\n",
    "a = 1  # coding: latin-1\n",
  ])
    assert.equal(decodeSource(Buffer.from(`${head}'é'`)), `${head}'é'`);
});

it("keeps each spelling of a character that cp932 spells in two ways", () => {
  const bytes = latin("# coding: cp932\ndef f(a='\x87\x90\x81\xe0'): '\x87\x90'\n");
  const text = decodeSource(bytes);
  assert.match(text, /'≒≒'/);
  assert.deepEqual(
    encodeSource(text.replace("):", ") -> None:"), bytes),
    latin(bytes.toString("latin1").replace("):", ") -> None:")),
  );
});

const refused: [bytes: Buffer, name: string, line: number | undefined, text: RegExp][] = [
  [latin("a = 1\nb = 'é'\n"), "encoding-invalid", 2, /not valid UTF-8/],
  [Buffer.from("# coding: ascii\n\n'é'"), "encoding-invalid", 3, /not valid ascii/],
  [latin("# coding: shift_jis\n'\x81'"), "encoding-invalid", 2, /not valid shift_jis/],
  [Buffer.from("\ufeff# coding: latin-1\n"), "encoding-invalid", 1, /byte-order mark/],
  [Buffer.from("\ufeffa = 1\n", "utf16le"), "encoding-invalid", undefined, /UTF-16/],
  [Buffer.from("a = 1\n", "utf16le"), "encoding-invalid", undefined, /UTF-16/],
  [latin("# coding: uft-8\n"), "encoding-unknown", undefined, /uft-8/],
  [latin("# coding: utf-7\n"), "encoding-unknown", undefined, /utf-7/],
  [latin("# coding: hex\n"), "encoding-unknown", undefined, /hex/],
  [latin("# coding: constructor\n"), "encoding-unknown", undefined, /constructor/],
];
for (const [bytes, name, line, text] of refused) {
  it(`refuses ${JSON.stringify(bytes.toString("latin1"))}`, () =>
    assert.throws(
      () => decodeSource(bytes),
      ({ reason }: Failure) =>
        reason.name === name && reason.line === line && text.test(reason.text),
    ));
}

it("refuses to write a character that the encoding lacks", () => {
  for (const name of ["latin-1", "koi8-r"]) {
    const head = `# coding: ${name}\n`;
    assert.throws(() => encodeSource(`${head}a: 名`, latin(head)), /cannot spell "名"/);
  }
});
