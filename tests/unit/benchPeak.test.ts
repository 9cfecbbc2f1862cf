import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CHECKOUT } from "../../tools/process";
import { scratchFolder } from "../support/scratch";

// This records without a pause, so that the kill comes in the middle of a record.
const RECORDS_WITHOUT_END = `
  let record;
  globalThis.setInterval = (callback) => ((record = callback), { unref() {} });
  require(process.argv[1]);
  record();
  require("node:fs").writeSync(1, "recording");
  for (;;) record();
`;

test("the benchmark keeps the peak memory of a process that is killed", async () => {
  const folder = scratchFolder();
  const preload = path.join(CHECKOUT, "build/tools/bench/peak.js");
  for (let round = 0; round < 10; round++) {
    const child = spawn(process.execPath, ["-e", RECORDS_WITHOUT_END, preload], {
      env: { BENCH_PEAK_FOLDER: folder },
    });
    await once(child.stdout, "data");
    // A kill at once can come before the loop has begun.
    await sleep(20);
    child.kill("SIGKILL");
    await once(child, "close");
    expect(readFileSync(path.join(folder, String(child.pid)), "utf8")).toMatch(/^[1-9]\d+$/);
  }
});
