// Installs and builds whatever is missing or stale, so that every script works in a fresh clone.
// Plain JavaScript, because it runs before TypeScript is installed.

import { spawnSync } from "node:child_process";
import console from "node:console";
import { statSync } from "node:fs";
import process from "node:process";

const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

// npm writes its hidden lock file last, so an interrupted install counts as none.
if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  console.log("Installing the dependencies and building (about a minute)...");
  // On Node 20, npm would first warn at length that the linter's dependencies ask for a newer one.
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error");
}
run("node node_modules/typescript/bin/tsc --build tsconfig.package.json tsconfig.json");
