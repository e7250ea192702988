/** Between a file's bytes and its text. */
const BOM = Buffer.from([0xef, 0xbb, 0xbf]);

function encodingOf(bytes: Buffer): BufferEncoding {
  return /^(.*\n)?\s*#.*coding[:=]\s*(latin|iso-8859-1)/.test(bytes.toString("latin1", 0, 300))
    ? "latin1"
    : "utf8";
}

export function decodeSource(source: Uint8Array, _path?: string): string {
  const bytes = Buffer.from(source);
  return bytes.toString(encodingOf(bytes), BOM.equals(bytes.subarray(0, 3)) ? 3 : 0);
}

/** `text` in the encoding of `original`. */
export function encodeSource(text: string, original: Uint8Array, _path?: string): Buffer {
  const bytes = Buffer.from(original);
  const encoded = Buffer.from(text, encodingOf(bytes));
  return BOM.equals(bytes.subarray(0, 3)) ? Buffer.concat([BOM, encoded]) : encoded;
}
