import { wireOrganization as org } from "../../tools/standIn/wire";
import { A, userReply } from "../support/cloudflare";
import { stateReadWith } from "../support/guarded";
import { CLOCK, stackOf, USER_AND_DEPENDANT } from "../support/stack";

const FILTER = 'type.startsWith("cloudflare:")';

test.each([
  ["identity record", ":Identity", "id"],
  ["pin", ":AccountPin", "accountId"],
])("the %s that waits for itself is explained with the filter", async (child, suffix, output) => {
  // A pin is waited for only where the state could not be read.
  const stack = await stackOf(`${CLOCK} ${stateReadWith("Outputz", "Outputs")}
    pulumi.runtime.registerResourceTransform(async ({ type }) => {
      if (!type.endsWith("${suffix}")) return;
      let isStuck = true;
      me.${output}.apply(() => (isStuck = false));
      await require("node:timers/promises").setTimeout(500);
      if (isStuck) pretendPassed(60);
    });
    const me = new CloudflareUser("me", { lockAccounts: false });
    exports.accountId = me.accountId;`);
  const printed = await stack.succeeds("preview");
  expect(printed).toMatch(new RegExp(`warning: The ${child} .* waits for itself`));
  expect(printed).toContain(FILTER);
});

test("a wait of less than a minute draws no warning", async () => {
  const stack = await stackOf(`${CLOCK}
    pulumi.runtime.registerResourceTransform(async () => {
      pretendPassed(59);
      await require("node:timers/promises").setTimeout(100);
    });
    exports.accountId = new CloudflareUser("me").accountId;`);
  expect(await stack.succeeds("up")).not.toContain("warning");
});

test("200 CloudflareUsers that a busy engine delays draw one warning, and the run goes on", async () => {
  const stack = await stackOf(`${CLOCK}
    pulumi.runtime.registerResourceTransform(({ type }) => void (type.endsWith(":Identity") && pretendPassed(60)));
    exports.ids = Array.from({ length: 200 }, (_, n) => new CloudflareUser("me-" + n).id);`);
  const [, diagnostics] = (await stack.succeeds("preview")).split("Diagnostics:");
  expect(diagnostics.match(/warning: .*/g)).toEqual([expect.stringContaining("has waited 60 s")]);
});

test.each(["under Pulumi's runner", "inline"])(
  "under that filter a transform can use the outputs %s, even accountId for the first time",
  async (where) => {
    const stack = await stackOf(`
    pulumi.runtime.registerResourceTransform(({ type, props, opts }) => ${FILTER}
      ? { props: { ...props, by: me.id, accountId: me.accountId }, opts: { ...opts, dependsOn: [me] } }
      : undefined);
    const me = new CloudflareUser("me");
    new pulumi.ComponentResource("cloudflare:index:Site", "site");`);
    if (where === "inline") stack.goInline();
    expect(await stack.succeeds("up")).not.toContain("warning");
    const { ofType } = await stack.state();
    expect([":Site", ":AccountPin"].flatMap(ofType)).toMatchObject([
      { inputs: { accountId: A } },
      { outputs: { pinnedAccountId: A } },
    ]);
  },
);

test("with default providers disabled the error names DynamicProvider, which a parent or a transformation may give", async () => {
  const stack = await stackOf(USER_AND_DEPENDANT);
  await stack.pulumi("config", "set", "--path", "pulumi:disable-default-providers[0]", "*");
  const output = await stack.fails("preview");
  expect(output).toContain('new DynamicProvider("dynamic")');
  // The engine's own error would mean that the read was sent, which is what takes so long.
  expect(output).not.toContain("Default provider for");

  stack.setProgram(`
    const providers = [new DynamicProvider("dynamic")];
    const parent = new pulumi.ComponentResource("test:index:Site", "site", {}, { providers });
    exports.accountId = new CloudflareUser("me", {}, { parent }).accountId;`);
  expect(await stack.succeeds("preview")).toContain(A);

  stack.setProgram(`
    const provider = new DynamicProvider("dynamic");
    pulumi.runtime.registerStackTransformation(({ props, opts }) => ({ props, opts: { ...opts, provider } }));
    exports.accountId = new CloudflareUser("me").accountId;`);
  expect(await stack.succeeds("preview")).toContain(A);
});

// Under Pulumi's runner, one frame of the SDK in an error delays it by most of a minute on Node 20.
test("a faulty option fails with its own cause, and without a frame of the SDK", async () => {
  const stack = await stackOf("");
  for (const [options, cause] of [
    ['{ providers: [new DynamicProvider("dynamic")] }', "give { provider: new DynamicProvider("],
    ["{ parent: Promise.resolve() }", "parent option of a CloudflareUser holds no resource"],
    ["{ deletedWith: {} }", "deletedWith option of a CloudflareUser holds no resource"],
    ['{ replaceWith: ["id"] }', "replaceWith option of a CloudflareUser holds no resource"],
    ["{ aliases: [{ name: undefined }] }", "cannot take the aliases option"],
    ['{ provider: "dynamic" }', "use a DynamicProvider"],
    ['{ transformations: [() => { throw new Error("It has no tags."); }] }', "It has no tags."],
  ]) {
    stack.setProgram(`new CloudflareUser("me", {}, ${options});`);
    const output = await stack.fails("preview");
    expect(output).toContain(cause);
    expect(output).not.toMatch(/ReferenceError|at .*@pulumi/);
  }
});

test("a colleague with fewer permissions gives a short diff", async () => {
  const stack = await stackOf(USER_AND_DEPENDANT);
  const all = Array.from({ length: 120 }, (_, n) => `#product_${n}:read`);
  const having = (permissions) => [
    userReply({ organizations: [org(A, "Production", { permissions })] }),
  ];
  stack.standIn.script.user = having(all);
  await stack.succeeds("up");
  stack.standIn.script.user = having(all.filter((_, n) => n % 10));
  const output = await stack.succeeds("preview", { diff: true });
  expect(output).toContain("permissions");
  expect(output.split("\n").length).toBeLessThan(30);
});
