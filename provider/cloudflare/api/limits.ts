// How much one read takes in. A broken proxy can send anything, and a few megabytes of JSON can
// need a hundred times as much memory once they are parsed. So an answer is measured first.

import type { Settings } from "../settings/resolve";
import { CHECK_ROUTE, errorForRead } from "./requestErrors";

/** The size of some answers, in each of the ways in which they can exhaust memory. */
export type Size = Record<"bytes" | "values" | "containers" | "longestString", number>;

/** The size of no answer. */
export const NO_SIZE: Size = { bytes: 0, values: 0, containers: 0, longestString: 0 };

const LIMITS: { measure: keyof Size; most: number; inWords: string }[] = [
  { measure: "bytes", most: 32 * 1024 * 1024, inWords: "32 MiB" },
  { measure: "values", most: 2_000_000, inWords: "2,000,000 values" },
  { measure: "containers", most: 100_000, inWords: "100,000 lists and objects" },
  { measure: "longestString", most: 1_000_000, inWords: "1,000,000 characters in one string" },
];

/** An answer's text, and the size of the read with it. Throws as soon as that is past a limit. */
export async function readWithinLimits(
  { body, statusCode: status }: { body: AsyncIterable<Buffer>; statusCode: number },
  before: Size,
  settings: Settings,
): Promise<{ text: string; size: Size }> {
  function assertWithin(size: Size): void {
    const passed = LIMITS.find(({ measure, most }) => size[measure] > most);
    if (!passed) return;
    const what = `The answers to this read are past the limit of ${passed.inWords} (HTTP ${status})`;
    const fix = `${CHECK_ROUTE} If they do, use an account's token, whose answers are small.`;
    throw errorForRead(settings, "response", what, fix, { status });
  }

  let { bytes } = before;
  const chunks: Buffer[] = [];
  for await (const chunk of body) {
    bytes += chunk.length;
    assertWithin({ ...before, bytes });
    chunks.push(chunk);
  }
  const text = new TextDecoder().decode(Buffer.concat(chunks));
  const size = withJson({ ...before, bytes }, text);
  assertWithin(size);
  return { text, size };
}

function withJson(before: Size, text: string): Size {
  // An error page is no JSON, so its quotes and brackets cost nothing.
  if (!/^\s*[[{]/.test(text)) return before;
  const size = { ...before };
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    const opens = character === "[" || character === "{";
    if (opens) size.containers++;
    // Every value follows an opening bracket or a comma.
    if (opens || character === ",") size.values++;
    if (character === '"') {
      const end = endOfString(text, at);
      size.longestString = Math.max(size.longestString, end - at - 1);
      at = end;
    }
  }
  return size;
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return at;
}
