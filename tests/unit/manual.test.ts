import { version } from "../../package.json";
import { TOKEN } from "../../tools/standIn/server";
import {
  A,
  ACCOUNT_TOKEN,
  accountLogin,
  expectMentions,
  userReply,
  useStandIn,
} from "../support/cloudflare";
import { runCommand } from "../support/command";
import { blocks, PAGES, recipeIn, textOf } from "../support/manual";
import { scratchFile } from "../support/scratch";

const standIn = useStandIn();

// The engine tests deploy these programs, and the demo's test checks the README's refusal.
test("the README and the guide quote the examples", () => {
  const [program, userFacts] = blocks("README.md", "ts");
  expect(program).toBe(textOf("examples/quick-start/index.ts"));
  expect(userFacts).toBe(textOf("examples/quick-start/withUser.ts"));
  const uses = ["apiToken", "notification"].map((name) =>
    recipeIn(textOf(`examples/outputs/${name}.ts`)),
  );
  expect(blocks("docs/guide.md", "ts")).toEqual(
    expect.arrayContaining([
      textOf("examples/adoption/after.ts"),
      textOf("examples/stack-reference/index.ts"),
      textOf("examples/automation/deploy.ts"),
      ...uses,
    ]),
  );
});

test("the page on policies quotes the example pack", () => {
  expect(blocks("docs/policies.md", "js")).toEqual([textOf("examples/policy-pack/index.js")]);
});

test("the README's first 45 lines show the whole job", () => {
  expectMentions(textOf("README.md").split("\n", 45).join("\n"), [
    "GET /user",
    "accountId: me.accountId",
    "{ id, organizations, twoFactorAuthenticationEnabled",
    "need a user's token",
    "--policy-pack",
    "npm start",
  ]);
});

test("the README shows what the command prints", async () => {
  expect((await runCommand([])).stdout).toBe(blocks("README.md", "text")[1]);
});

test.each(["README.md", "examples/policy-pack/package.json"])(
  "%s names this version's tarball, and no other",
  (file) => {
    const named = textOf(file).match(/(?<=pulumi-cloudflare-user-)[\d.]+(?=\.tgz)/g);
    expect(new Set(named)).toEqual(new Set([version]));
  },
);

test("the sample policy config draws no warning with either kind of token", async () => {
  const check = ["check", "--config", scratchFile(blocks("docs/policies.md", "json")[0])];
  const passed = { status: 0, stderr: "", stdout: expect.stringMatching(/The check passed\.\n$/) };
  expect(await runCommand(check)).toMatchObject(passed);
  standIn.logins.set(ACCOUNT_TOKEN, accountLogin(A));
  process.env.CLOUDFLARE_API_TOKEN = ACCOUNT_TOKEN;
  expect(await runCommand(check)).toMatchObject(passed);
});

test("the reference shows the verdict that check prints", async () => {
  standIn.script.user = [userReply({ two_factor_authentication_enabled: false })];
  standIn.logins.get(TOKEN).token = { expires_on: new Date().toISOString() };
  const { stdout } = await runCommand(["check", "--expires-within", "1"]);
  expect(blocks("docs/reference.md", "text")).toContain(/.*\n$/.exec(stdout)[0]);
});

// An interactive zsh takes a comment for arguments, unless its owner has changed that.
test("no command of the manual has a comment", () => {
  const commands = PAGES.flatMap((page) => blocks(page, "sh"));
  expect(commands.length).toBeGreaterThan(PAGES.length);
  expect(commands.filter((code) => /(^|\s)#/.test(code))).toEqual([]);
});
