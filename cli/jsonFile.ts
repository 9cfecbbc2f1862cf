import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { configError } from "../provider/cloudflare/errors";
import { systemReason } from "./systemReason";

const MAX_BYTES = 1024 * 1024;

/** The JSON value in a file that is saved as UTF-8, which is all that Pulumi reads. */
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
      "Save it as UTF-8, with double quotes, no comments and no comma after a last item.",
    );
  }
}

function decode(bytes: Buffer): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    throw configError(
      "It is not UTF-8 text.",
      "Save it as UTF-8, since Pulumi reads nothing else.",
    );
  }
}

// The parser's own message quotes the file, which by a slip could be one that holds a token.
function placeOf(error: unknown, text: string): string {
  const position = /at position (\d+)/.exec(String(error))?.[1];
  if (position === undefined) return "";
  return ` at line ${text.slice(0, Number(position)).split("\n").length}`;
}
