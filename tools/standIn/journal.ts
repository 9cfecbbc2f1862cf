// What the stand-in for Cloudflare's plugin was asked to do. It is a file, since each provider of
// each run is another process.

import { appendFileSync, readFileSync } from "node:fs";
import { z } from "zod";

const entry = z.object({
  call: z.enum(["create", "import", "update", "delete", "getZone"]),
  /** The resource's name. A lookup has none. */
  name: z.string().optional(),
  id: z.string(),
  /** The account that the resource's inputs name. */
  account: z.string().optional(),
  /** The process of the plugin, which tells one provider from another. */
  pid: z.number(),
});

/** One call. */
export type Entry = z.infer<typeof entry>;

/** Adds a call of this process to the journal. */
export function addTo(file: string, call: Omit<Entry, "pid">): void {
  appendFileSync(file, `${JSON.stringify({ ...call, pid: process.pid })}\n`);
}

/** Every call so far, in order. */
export function readJournal(file: string): Entry[] {
  const lines = readFileSync(file, "utf8").split("\n").filter(Boolean);
  return lines.map((line) => entry.parse(JSON.parse(line)));
}
