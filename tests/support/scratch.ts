import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

const folders: string[] = [];

afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** Writes files under a folder. A value that is neither text nor bytes is written as JSON. */
export function writeFiles(folder: string, files: Record<string, unknown>) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(folder, name);
    const isRaw = typeof content === "string" || Buffer.isBuffer(content);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, isRaw ? content : JSON.stringify(content));
  }
}

/** A folder outside the checkout that holds these files until the test file ends. */
export function scratchFolder(files: Record<string, unknown> = {}) {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), "cloudflare-user-test-")));
  folders.push(folder);
  writeFiles(folder, files);
  return folder;
}

/** A temporary file with this content. */
export const scratchFile = (content: unknown, name = "policy.json") =>
  path.join(scratchFolder({ [name]: content }), name);
