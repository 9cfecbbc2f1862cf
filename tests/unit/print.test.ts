import { readFileSync } from "node:fs";
import { userWith } from "../../tools/bench/bench";
import { run } from "../../tools/process";
import { USER_ID } from "../../tools/standIn/wire";
import { A, userReply, useStandIn } from "../support/cloudflare";
import { COMMAND } from "../support/command";
import { scratchFile } from "../support/scratch";

const standIn = useStandIn();

const inShell = (script: string) =>
  run("bash", ["-o", "pipefail", "-c", script.replace("cloudflare-user", `node "${COMMAND}"`)]);
const failedWith = (reason: string) => ({
  status: 2,
  stderr: expect.stringMatching(`^The output could not be written: ${reason}\\.\n.*\n$`),
});

test.each(["", "--json", "check", "check --json", "--help", "--version"])(
  "cloudflare-user %s fails with the cause where its output cannot be written",
  async (args) => {
    // Not every system has /dev/full, but each refuses to write to what is open for reading.
    const finished = await inShell(`cloudflare-user ${args} 1</dev/null`);
    expect(finished).toMatchObject(failedWith("bad file descriptor"));
  },
);

test("a file gets all of the output, and one that takes only a part fails the command", async () => {
  standIn.script.user = [userWith(50)];
  const file = scratchFile("");
  const script = `cloudflare-user --json --account ${A} >"${file}"`;
  expect(await inShell(script)).toMatchObject({ status: 0, output: "" });
  expect(JSON.parse(readFileSync(file, "utf8")).id).toBe(USER_ID);
  expect(await inShell(`ulimit -f 1; ${script}`)).toMatchObject(failedWith("file too large"));
});

test("a reader that closes the pipe early is no failure", async () => {
  standIn.script.user = [userWith(500)];
  expect(await inShell(`cloudflare-user --json --account ${A} | head -n 1`)).toMatchObject({
    status: 0,
    output: "{\n",
  });
});

test("nor does it hide a failed check", async () => {
  standIn.script.user = [userReply({ suspended: true })];
  expect(await inShell("cloudflare-user check | true")).toMatchObject({ status: 1, output: "" });
});
