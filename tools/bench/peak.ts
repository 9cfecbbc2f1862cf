// Preloaded into each measured Node process: keeps its peak memory in a file named by its id.

import { openSync, writeSync } from "node:fs";
import path from "node:path";

const folder = process.env.BENCH_PEAK_FOLDER;
const [, script] = process.argv;

// Pulumi's one-line `node -e` helpers have no script, and have ended before the work starts. The
// language host is part of the engine, and only its stand-in is a Node process.
if (folder && script && path.basename(script) !== "languageHost.js") {
  const file = openSync(path.join(folder, String(process.pid)), "w");
  // In place, so that a kill never finds the file emptied. A peak only grows, so no old digit stays.
  const record = (): void => {
    writeSync(file, String(process.resourceUsage().maxRSS), 0);
  };
  process.on("exit", record);
  // Pulumi kills the provider's host, which then runs no exit handler.
  setInterval(record, 20).unref();
}
