// A resource that names a zone and no account is in that zone's account. ordinaryEdits.test.ts has
// the commonest right changes.

import { A, B } from "../support/cloudflare";
import { AS, deployed } from "../support/guarded";
import { type } from "../support/manual";
import { CLOCK, CLOUDFLARE, named } from "../support/stack";

const [OLD, NEW, FOREIGN] = ["1", "2", "3"].map((digit) => digit.repeat(32));
const ZONES = { [OLD]: A, [NEW]: A, [FOREIGN]: B };
const TO_B = new RegExp(
  `"www" .* is in Cloudflare zone \\w+ of account ${named(A)}, but its inputs give zone \\w+ of account ${B}`,
);
const REPLACED = ["create www", "delete www"];

const NO_PIN = 'new CloudflareUser("me");';
const PIN = 'exports.accountId = new CloudflareUser("me").accountId;';
const IN_BOTH = `${PIN} new Bucket("other", "${B}");`;
const record = (zoneId, first = NO_PIN) => `${first} new DnsRecord("www", "${zoneId}");`;

async function withZones(program) {
  const stack = await deployed(program);
  stack.setZones(ZONES);
  return stack;
}
const callsOfUp = (stack, flags = {}) => stack.callsDuring(() => stack.succeeds("up", flags));

describe("a record that would go to a zone of another account is refused", () => {
  test.each([
    ["with no pin", NO_PIN],
    ["that is in both accounts", IN_BOTH],
  ])("in a stack %s, and the id that is advised changes nothing", async (_, first) => {
    const stack = await withZones(record(OLD, first));
    stack.setProgram(record(FOREIGN, first));
    const message = await stack.isAlwaysRefused(TO_B, ["**::www"]);
    expect(message).not.toContain("new name");
    stack.setProgram(record(/give the resource the id (\w+) again/.exec(message)[1], first));
    expect(await callsOfUp(stack)).toEqual([]);
  });

  test("in a stack in both accounts, also by a provider that is not shown the old zone", async () => {
    const stack = await withZones(record(OLD, IN_BOTH));
    stack.setZones({ ...ZONES, [OLD]: "denied" });
    stack.setProgram(record(FOREIGN, IN_BOTH));
    await stack.isRefused("up", {}, /\(HTTP 403, code 9109\).\n.*a credential of its account/);
    stack.setZones(ZONES);
    await stack.isRefused("up", {}, TO_B);
  });

  test("halfway, where that zone is new, and the advice deletes only the zone that it names", async () => {
    const program = (zone) => `${PIN} new DnsRecord("www", new Zone(${zone}, "example.com").id);`;
    const stack = await withZones(program(`"site", "${A}"`));
    stack.setProgram(program(`"shop", "${B}"`));
    const message = await stack.fails("up", { skipPreview: false });
    expect(message).toMatch(TO_B);
    expect(message).toMatch(/Undo it, which deletes "shop"/);
    expect(message).not.toMatch(/id \w+ again/);
    await stack.isRefused("up", {}, TO_B);

    stack.setProgram(program(`"site", "${A}"`));
    expect(await callsOfUp(stack)).toEqual(["delete shop"]);
  });

  test("with no advice to keep the id of a Zone that the program has dropped", async () => {
    const stack = await withZones(
      `${PIN} new DnsRecord("www", new Zone("site", "${A}", "example.com").id);`,
    );
    stack.setProgram(record(FOREIGN, PIN));
    expect(await stack.isRefused("up", {}, TO_B)).not.toMatch(/id \w+ again/);
  });

  test("after a slow lookup too, and leaves no pin to refuse the right run", async () => {
    const stack = await withZones(record(OLD));
    stack.setProgram(`
      pulumi.runtime.registerInvokeTransform(async ({ args }) => {
        if (args.zoneId === "${FOREIGN}") await require("node:timers/promises").setTimeout(4000);
      });
      const { accountId } = new CloudflareUser("me");
      new DnsRecord("www", accountId.apply((id) => (id === "${B}" ? "${FOREIGN}" : "${OLD}")));`);
    stack.runAs(AS.wrongVariable);
    await stack.isRefused("up", {}, TO_B);
    stack.runAs(AS.owner);
    await stack.succeeds("refresh");
    await stack.keepsBuckets();
    expect(await stack.pins()).toEqual([A]);
  });
});

test("a zone id that is empty, missing or no id is refused without a lookup", async () => {
  const stack = await withZones(record(OLD));
  const calls = await stack.callsDuring(async () => {
    for (const [input, words] of [
      ['""', "an empty zone id"],
      ["undefined", "no zone"],
      ['"example.com"', "11 characters that are no zone id"],
    ]) {
      stack.setProgram(`${NO_PIN} new DnsRecord("www", ${input});`);
      await stack.isRefused("up", {}, `is in Cloudflare zone ${OLD}, but its inputs give ${words}`);
    }
  });
  expect(calls).toEqual([]);
});

test("a changed zone holds up neither --target of another resource nor a destroy that runs the program", async () => {
  const program = (zoneId) => `${CLOUDFLARE}
    const me = new CloudflareUser("me");
    new Bucket("assets", me.accountId);
    new cloudflare.DnsRecord("www", { zoneId: "${zoneId}", name: "www", type: "TXT", ttl: 1 });`;
  const stack = await withZones(program(OLD));
  stack.setProgram(program(NEW));
  await stack.keepsBuckets({ target: ["**::assets"] });
  await stack.succeeds("refresh", { runProgram: true });
  await stack.succeeds("destroy", { runProgram: true });
  expect((await stack.state()).resources).toEqual([]);
});

describe("where the old zone was deleted outside Pulumi", () => {
  test("a stack with a pin goes on, but not into another account", async () => {
    const stack = await withZones(record(OLD, PIN));
    stack.setZones({ ...ZONES, [OLD]: "gone" });
    stack.setProgram(record(FOREIGN, PIN));
    const message = await stack.isRefused(
      "up",
      {},
      /Most likely the new id is wrong.* stack is in/,
    );
    expect(message).not.toContain(`${OLD} again`);
    stack.setProgram(record(NEW, PIN));
    await stack.succeeds("up", { refresh: true, skipPreview: false });
    expect((await stack.state()).ofType(":DnsRecord")).toMatchObject([{ inputs: { zoneId: NEW } }]);
  });

  test("a stack with no account goes on after the refusal's own command", async () => {
    const stack = await withZones(record(OLD));
    stack.setZones({ ...ZONES, [OLD]: "gone" });
    stack.setProgram(record(NEW));
    const message = await stack.isRefused("up", {}, `zone ${OLD} is in (HTTP 400, code 1001)`);
    await type(stack, /was deleted, run (pulumi \w+)/.exec(message)[1]);
    expect(await callsOfUp(stack)).toEqual(["create www"]);
  });
});

test("a zone and an account take each other's place only within the account, in either version", async () => {
  const policy = (version, inputs) => `${NO_PIN}
    new pulumi.CustomResource("cloudflare:index:Policy", "www", ${inputs}, { version: "${version}" });`;
  const stack = await deployed(policy("5.49.1", `{ zoneId: "${OLD}" }`), async (stack) => {
    for (const version of ["5.49.1", "6.0.0"]) await stack.addPlugin(version);
  });
  stack.setZones(ZONES);
  for (const [version, input, wrong, right, zone] of [
    ["6.0.0", "accountId", B, A, OLD],
    ["5.49.1", "zoneId", FOREIGN, NEW, NEW],
  ]) {
    stack.setProgram(policy(version, `{ ${input}: "${wrong}" }`));
    await stack.isRefused("up", {}, new RegExp(`account ${named(A)}, but .*account ${B}`));
    stack.setProgram(policy(version, `{ ${input}: "${right}" }`));
    expect(await callsOfUp(stack)).toEqual([...REPLACED, `getZone ${zone}`]);
    const [lookup, creation] = stack.journal().slice(-3);
    expect(lookup.pid).toBe(creation.pid);
  }
});

test.each(["under Pulumi's runner", "inline"])(
  "%s, with default providers off, each provider is asked once for each zone that changes",
  async (where) => {
    const program = (zoneId) => `
      new CloudflareUser("me", {}, { provider: new DynamicProvider("dynamic") });
      for (const name of ["a", "b"]) {
        const provider = new pulumi.ProviderResource("cloudflare", name, { apiToken: name });
        const parent = new pulumi.ComponentResource("test:index:Site", name, {}, { providers: [provider] });
        for (const n of [1, 2, 3]) new DnsRecord(name + n, "${zoneId}", { parent });
      }`;
    const stack = await deployed(program(OLD), (stack) =>
      stack.pulumi("config", "set", "pulumi:disable-default-providers", '["cloudflare"]'),
    );
    stack.setZones(ZONES);
    if (where === "inline") stack.goInline();
    expect(await callsOfUp(stack)).toEqual([]);

    stack.setProgram(program(NEW));
    await stack.succeeds("up");
    const calls = stack.journal();
    const askedBy = (name) => {
      const { pid } = calls.findLast((each) => each.call === "create" && each.name === name);
      return calls
        .filter((each) => each.call === "getZone" && each.pid === pid)
        .map(({ id }) => id);
    };
    expect([askedBy("a1"), askedBy("b1")]).toEqual(Array(2).fill([NEW, OLD]));
    expect(calls.filter(({ call }) => call === "getZone")).toHaveLength(4);

    stack.setProgram(program(FOREIGN));
    await stack.isRefused("up", {}, `zone ${FOREIGN} of account ${B}`);
  },
);

test("a zone that the state has as a Zone is not looked up", async () => {
  const program = (index) => `${NO_PIN}
    const zones = ["example.com", "example.org"].map((name) => new Zone(name, "${A}", name));
    new DnsRecord("www", zones[${index}].id);`;
  const stack = await withZones(program(0));
  stack.setProgram(program(1));
  expect(await callsOfUp(stack)).toEqual(REPLACED);
});

test("while the provider's settings are unknown in a preview, the zone is checked in the update", async () => {
  const stack = await withZones(record(OLD));
  stack.setProgram(`${NO_PIN}
    const provider = new pulumi.ProviderResource("cloudflare", "new", { apiToken: new Dependant("token", {}).id });
    new DnsRecord("www", "${FOREIGN}", { provider });`);
  await stack.succeeds("preview");
  const calls = await stack.callsDuring(async () => expect(await stack.fails("up")).toMatch(TO_B));
  expect(calls).toEqual([`getZone ${OLD}`, `getZone ${FOREIGN}`]);
});

test.each([
  ["is denied", NEW, "denied", /HTTP 403, code 9109\)\.\n.*give the provider's token Zone Read/],
  ["never answers", NEW, "silent", /no answer in 60 s\)\.\n *Try again/],
  ["of the old zone never answers", OLD, "silent", /no answer in 60 s\)\.\n *Try again/],
])("a lookup that %s is refused with the zone and the fix", async (_, zone, fault, words) => {
  const stack = await withZones(record(OLD, PIN));
  stack.setZones({ ...ZONES, [zone]: fault });
  stack.setProgram(`${CLOCK}
    pulumi.runtime.registerInvokeTransform(({ args }) => {
      if (args.zoneId === "${zone}" && "${fault}" === "silent") later(pretendPassed, 1500, 60);
    });
    ${record(NEW, PIN)}`);
  expect(await stack.isRefused("up", {}, words)).toContain(`which account zone ${zone} is in`);

  stack.setZones(ZONES);
  stack.setProgram(record(NEW, PIN));
  expect(await callsOfUp(stack)).toEqual([...REPLACED, `getZone ${OLD}`, `getZone ${NEW}`]);
});
