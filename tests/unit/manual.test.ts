import { version } from "../../package.json";
import { useStandIn } from "../support/cloudflare";
import { runCommand } from "../support/command";
import { blocks, textOf } from "../support/manual";

useStandIn();

// The demo runs these programs, and its test checks the README's refusal.
test("the README and the guide quote the programs of examples/adoption", () => {
  const [before, after] = ["before", "after"].map((name) => textOf(`examples/adoption/${name}.ts`));
  expect(blocks("docs/guide.md", "ts").slice(0, 2)).toEqual([before, after]);
  expect(blocks("README.md", "ts")[1]).toBe(after);
});

test("the README shows what the command prints", async () => {
  expect((await runCommand([])).stdout).toBe(blocks("README.md", "text")[0]);
});

test("the README names this version's tarball", () => {
  expect(textOf("README.md")).toContain(`pulumi-cloudflare-user-${version}.tgz`);
});
