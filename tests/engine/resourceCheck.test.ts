import { A, B, expectMentions } from "../support/cloudflare";
import { AS, bucketProgram, deployed, refusedChange } from "../support/guarded";
import { refusal } from "../support/stack";

const HARD_CODED = `new Bucket("assets", "${A}");`;

test("a resource in another account that is pointed at accountId is refused", async () => {
  const program = (id) => `
    const me = new CloudflareUser("me");
    new Bucket("own", me.accountId);
    new Bucket("assets", ${id});`;
  const stack = await deployed(program(`"${B}"`));
  stack.setProgram(program("me.accountId"));
  stack.runAs(AS.memberOfBoth);
  const message = await stack.isAlwaysRefused(refusedChange("assets", B, A));
  expectMentions(message, [`${B} (New)`, `${A} (Old)`]);
  expect(message).toMatch(new RegExp(`Most likely .* the id ${B} again.*mean to move`, "s"));

  stack.setProgram(program(`"${B}"`));
  await stack.keepsBuckets({ expectNoChanges: true });
});

test.each([
  ["token", '{ apiToken: "other-token" }', '{ apiToken: "both-token" }'],
  ["name", '{ account: "New" }', '{ account: "Old" }'],
  ["id", `{ account: "${B}" }`, "{}"],
])("an adoption with the wrong %s in an argument is refused", async (_, wrong, right) => {
  const stack = await deployed(HARD_CODED);
  stack.runAs(AS.memberOfBoth);
  stack.setProgram(bucketProgram(`"me", ${wrong}`));
  await stack.isAlwaysRefused(refusedChange("assets", A, B));

  stack.setProgram(bucketProgram(`"me", ${right}`));
  await stack.keepsBuckets();
});

test("an adoption with a wrong variable is refused beside a zone that is read in that account", async () => {
  const zone = `new pulumi.CustomResource("cloudflare:index/zone:Zone", "shop", { account: { id: "${B}" } }, { id: "zone" });`;
  const stack = await deployed(zone + HARD_CODED);
  stack.setProgram(zone + bucketProgram());
  stack.runAs(AS.wrongVariable);
  await stack.isAlwaysRefused(refusedChange("assets", A, B));
  expect(await stack.pins()).toEqual([]);

  stack.runAs({ CLOUDFLARE_ACCOUNT_ID: A });
  await stack.keepsBuckets();
  expect(await stack.pins()).toEqual([A]);
});

test("an adoption with a wrong variable is refused where only a dynamic resource has the account", async () => {
  const index = (id) =>
    `new Dependant("index", { accountId: ${id} }, { replaceOnChanges: ["accountId"] });`;
  const stack = await deployed(index(`"${A}"`));
  stack.setProgram(index('new CloudflareUser("me").accountId'));
  stack.runAs(AS.wrongVariable);
  await stack.isAlwaysRefused(refusal(A), ["**::index"]);
  stack.runAs(AS.memberOfBoth);
  await stack.keepsBuckets();
});

test("a pin guards a zone's records from an account that another resource is in", async () => {
  const stack = await deployed(`
    const me = new CloudflareUser("me");
    const zoneId = me.accountId.apply((id) => "zone of " + id);
    new pulumi.CustomResource("cloudflare:index/dnsRecord:DnsRecord", "www", { zoneId });
    new Bucket("other", "${B}");`);
  stack.runAs(AS.wrongVariable);
  await stack.isAlwaysRefused(refusal(A), ["**::www"]);
  stack.runAs(AS.memberOfBoth);
  await stack.keepsBuckets({ expectNoChanges: true });
});

test("a component's child, a secret id, account.id and a resource in an apply are each refused", async () => {
  const zone = (name, account) =>
    `new pulumi.CustomResource("cloudflare:index/zone:Zone", "${name}", { account: ${account} });`;
  const resources = {
    child: (id) => `new Bucket("child", ${id}, { parent: inner });`,
    secret: (id) => `new Bucket("secret", pulumi.secret(${id}));`,
    zone: (id) => zone("zone", `{ id: ${id} }`),
    secretZone: (id) => zone("secretZone", `pulumi.secret({ id: ${id} })`),
    transformed: (id) => `new Bucket("transformed", ${id}, {
      transforms: [({ props, opts }) => ({ props: { accountId: pulumi.secret(props.accountId) }, opts })] });`,
    late: (id) => `pulumi.output(${id}).apply((id) => new Bucket("late", id.toUpperCase()));`,
  };
  const program = (changed?: string) => `
    const outer = new pulumi.ComponentResource("test:index:Outer", "outer");
    const me = new CloudflareUser("me");
    const inner = new pulumi.ComponentResource("test:index:Inner", "inner", {}, { parent: outer });
    new Bucket("own", me.accountId);
    ${Object.entries(resources)
      .map(([name, code]) => code(name === changed ? "me.accountId" : `"${B}"`))
      .join("\n")}`;
  const stack = await deployed(bucketProgram());
  stack.setProgram(program());
  await stack.succeeds("up");
  for (const name of Object.keys(resources)) {
    stack.setProgram(program(name));
    await stack.isRefused("up", { continueOnError: true }, refusedChange(name, B, A));
  }
});
