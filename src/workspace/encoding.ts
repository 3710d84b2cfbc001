import { isUtf8 } from "node:buffer";
import { UserError } from "./errors";

export type Encoding = "utf8" | "utf8-bom" | "utf16le" | "utf16be" | "latin1";

const BOM = "\uFEFF";

/** The text without its byte order mark, and what `encode` needs to give the same bytes back. */
export function decode(bytes: Buffer): { text: string; encoding: Encoding } {
  const mark = bytes.toString("hex", 0, 4);
  if (mark === "fffe0000" || mark === "0000feff") throw new UserError("it is UTF-32; save it as UTF-8");
  if (mark.startsWith("fffe")) return { text: bytes.toString("utf16le", 2), encoding: "utf16le" };
  if (mark.startsWith("feff")) {
    const pairs = Buffer.from(bytes.subarray(2, bytes.length - (bytes.length % 2)));
    return { text: pairs.swap16().toString("utf16le"), encoding: "utf16be" };
  }
  if (bytes.subarray(0, 4).includes(0)) {
    throw new UserError("it is binary, or UTF-16 without a byte order mark; save it as UTF-8");
  }
  if (mark.startsWith("efbbbf")) return { text: bytes.toString("utf8", 3), encoding: "utf8-bom" };
  const encoding = isUtf8(bytes) ? "utf8" : "latin1";
  return { text: bytes.toString(encoding), encoding };
}

export function encode(text: string, encoding: Encoding): Buffer {
  switch (encoding) {
    case "utf8":
    case "latin1":
      return Buffer.from(text, encoding);
    case "utf8-bom":
      return Buffer.from(BOM + text);
    case "utf16le":
      return Buffer.from(BOM + text, "utf16le");
    case "utf16be":
      return Buffer.from(BOM + text, "utf16le").swap16();
  }
}
