import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { configError } from "../provider/cloudflare/errors";
import { systemReason } from "./systemReason";

const MAX_BYTES = 1024 * 1024;

/** The JSON value in a file, however an editor or PowerShell saved it. */
export async function readJsonFile(file: string): Promise<unknown> {
  // `end` is inclusive, so one byte too many shows a large file without reading all of it.
  const bytes = await buffer(createReadStream(file, { end: MAX_BYTES })).catch((error: unknown) => {
    throw configError(
      `It cannot be read: ${systemReason(error)}.`,
      "Check the path given to --config.",
    );
  });
  if (bytes.length > MAX_BYTES) {
    throw configError("It is larger than 1 MiB.", "Check the path given to --config.");
  }
  const text = decode(bytes);
  if (text.trim() === "") {
    throw configError(
      "It is empty, as a failed export leaves it, and would switch every list off.",
      "Write it again. For the defaults, leave --config out.",
    );
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    throw configError(
      `It is not valid JSON${placeOf(error, text)}.`,
      "JSON has double quotes, no comments and no comma after a last item.",
    );
  }
}

// JSON starts with an ASCII character, so a zero byte shows UTF-16 even without a byte-order mark.
function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  let encoding = "utf-8";
  if (first === 0xff || second === 0) encoding = "utf-16le";
  if (first === 0xfe || first === 0) encoding = "utf-16be";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw configError("It is neither UTF-8 nor UTF-16 text.", "Save it as UTF-8.");
  }
}

// The parser's own message quotes the file, which by a slip could be one that holds a token.
function placeOf(error: unknown, text: string): string {
  const position = /at position (\d+)/.exec(String(error))?.[1];
  if (position === undefined) return "";
  return ` at line ${text.slice(0, Number(position)).split("\n").length}`;
}
