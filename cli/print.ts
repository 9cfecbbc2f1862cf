import { fstatSync, writeFileSync } from "node:fs";
import { configError } from "../provider/cloudflare/errors";
import { propertyOf } from "../provider/shared/propertyOf";
import { systemReason } from "./systemReason";

const STDOUT = 1;

/** Writes the text as a line of standard output. Unlike console.log, it throws where that fails. */
export async function print(text: string): Promise<void> {
  try {
    await writeWhole(`${text}\n`);
  } catch (error) {
    // The reader has all that it wants, as with head.
    if (propertyOf(error, "code") === "EPIPE") return;
    throw configError(
      `The output could not be written: ${systemReason(error)}.`,
      "Check where standard output leads, and run the command again.",
    );
  }
}

function writeWhole(text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    // Node's stream does not notice where a file takes only a part, as one does when the disk fills.
    if (fstatSync(STDOUT).isFile()) {
      writeFileSync(STDOUT, text);
      resolve();
      return;
    }
    process.stdout.on("error", reject).write(text, (error) => {
      if (!error) resolve();
    });
  });
}
