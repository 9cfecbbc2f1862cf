import { existsSync } from "node:fs";
import { cp } from "node:fs/promises";
import path from "node:path";
import { CHECKOUT, mustRun } from "./process";

/** Copies the checkout as it is now, less what git ignores, into the folder. */
export async function copyCheckout(folder: string): Promise<void> {
  const args = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  const files = (await mustRun("git", args, { cwd: CHECKOUT })).split("\0");
  for (const file of files.filter((name) => name && existsSync(path.join(CHECKOUT, name)))) {
    await cp(path.join(CHECKOUT, file), path.join(folder, file));
  }
}
