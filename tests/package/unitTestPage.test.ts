import { frozen } from "../../tools/frozen";
import { isolatedEnv, run } from "../../tools/process";
import { startStandIn } from "../../tools/standIn/server";
import { USER_ID } from "../../tools/standIn/wire";
import { A } from "../support/cloudflare";
import { projectWith, SDK } from "../support/install";
import { blocks, textOf } from "../support/manual";
import { TARBALL } from "../support/packCheckout";
import { writeFiles } from "../support/scratch";

const PAGE = "docs/unit-tests.md";
const [EXAMPLE] = blocks(PAGE, "ts");
const [, PAGES_COMMAND] = /run `(\S*tsx .*?)`/.exec(textOf(PAGE));

const HELPERS = `${EXAMPLE.split("\n\n")[0]}
  import { getCloudflareUser } from "pulumi-cloudflare-user";
  const seen: string[] = [];
  const valueOf = (output: pulumi.Output<unknown>) => new Promise((resolve) => output.apply(resolve));
  // Without an answer, the mock echoes its inputs.
  const mock = (answer?: object, preview = false) => pulumi.runtime.setMocks({
    newResource({ type, name, inputs }) {
      seen.push(type);
      return { id: name, state: (type.endsWith(":User") && answer) || inputs };
    },
    call: () => ({}),
  }, "project", "stack", preview);`;

// One test for each point of the page's list, but that on a missing output.
const CLAIMS = `${HELPERS}
  test("claim: a personal field that the mock leaves out is null, and unknown in a preview", async () => {
    await mock({});
    const me = new CloudflareUser("me");
    assert.equal(await valueOf(me.country), null);
    await mock({}, true);
    const applied = new CloudflareUser("me").email.apply(() => assert.fail("It is known."));
    await pulumi.isSecret(applied);
  });
  test("claim: an echo gives the account that is named by id", async () => {
    await mock();
    const accountId = (account?: string) => valueOf(new CloudflareUser("me", { account }).accountId);
    assert.equal(await accountId("${A}"), "${A}");
    assert.equal(await accountId("Production"), null);
    process.env.CLOUDFLARE_ACCOUNT_ID = "${A}";
    assert.equal(await accountId(), "${A}");
    delete process.env.CLOUDFLARE_ACCOUNT_ID;
    pulumi.runtime.setConfig("cloudflare-user:account", "${A}");
    assert.equal(await accountId(), "${A}");
  });
  test("claim: the mock sees the identity record, and no pin", async () => {
    await mock({ accountId: "${A}" });
    seen.length = 0;
    await valueOf(new CloudflareUser("me").accountId);
    assert.equal(seen.join(), "pulumi-nodejs:dynamic/cloudflare:User,cloudflare-user:index:Identity");
  });
  test("claim: the function bypasses the mocks", async () => {
    await mock({ userId: "mocked" });
    assert.equal((await getCloudflareUser()).id, "${USER_ID}");
  });`;

let project;
beforeAll(async () => {
  const runners = ["tsx@latest", "jest@latest", "ts-jest@latest", "typescript@5"];
  const types = ["@types/jest@latest", "@types/node@20"];
  project = await projectWith([TARBALL, SDK, ...[...runners, ...types].map(frozen)]);
  const compilerOptions = { strict: true, esModuleInterop: true, target: "es2020" };
  writeFiles(project, { "tsconfig.json": { compilerOptions } });
});

describe.each([
  ["the page's own runner", PAGES_COMMAND, (code) => code],
  ["Jest", "npx jest --preset ts-jest --verbose", (code) => code.replace(/.*"node:test";\n/, "")],
])("under %s", (_, command, adapt) => {
  function runTests(code, variables = {}) {
    writeFiles(project, { "stack.test.ts": adapt(code) });
    return run("sh", ["-c", command], { cwd: project, env: { ...isolatedEnv(), ...variables } });
  }
  const passedIn = (output) => output.match(/(?<=^ *(ok \d+ -|[✓✔]) ).*/gm) ?? [];

  test("the example passes", async () => {
    const { status, output } = await runTests(EXAMPLE);
    expect({ status, output }).toMatchObject({ status: 0 });
    expect(passedIn(output)).toEqual([expect.stringContaining("the stack gets the account id")]);
  });

  test("each claim holds", async () => {
    const standIn = await startStandIn();
    const { status, output } = await runTests(CLAIMS, standIn.env).finally(standIn.close);
    expect({ status, output }).toMatchObject({ status: 0 });
    expect(passedIn(output)).toHaveLength(textOf(PAGE).match(/^- /gm).length - 1);
    expect(standIn.requests).toHaveLength(1);
  });

  test.each([
    ["accountId", undefined, "accountId"],
    ["email", undefined, "email"],
    ["id", { id: USER_ID }, "userId"],
    ["id", { userId: USER_ID, credentialOwner: "account" }, "credentialOwner"],
  ])("requireOutput of %s fails briefly where the mock gives %j", async (name, answer, key) => {
    const { status, output } = await runTests(`${HELPERS}
      test("it", async () => {
        await mock(${JSON.stringify(answer)});
        await valueOf(new CloudflareUser("me").requireOutput("${name}"));
      });`);
    expect(status).toBe(1);
    expect(output).toContain(`pulumi-nodejs:dynamic/cloudflare:User, the mock must return ${key}`);
    expect(output).not.toMatch(/Cloudflare left|try again/);
    expect(output.length).toBeLessThan(4000);
  });
});
