import { A, B, C } from "../support/cloudflare";
import { underPack, violationsIn } from "../support/gate";
import { stackOf } from "../support/stack";

// A component with a Cloudflare type shows policies what the real resource would, without its plugin.
const PROGRAM = `
  const me = new CloudflareUser("me");
  const cloudflare = (type, name, args) => new pulumi.ComponentResource("cloudflare:index/" + type, name, args);
  cloudflare("r2Bucket:R2Bucket", "chosen", { accountId: me.accountId });
  cloudflare("dnsRecord:DnsRecord", "no-account", { zoneId: "${B}" });
`;
const CONFIG = { "allowed-accounts": { accountIds: [A] } };

test("a hard-coded accountId and a zone's account.id are caught, and the rest passes", async () => {
  const stack = await stackOf(`${PROGRAM}
    cloudflare("r2Bucket:R2Bucket", "hard-coded", { accountId: "${B}" });
    cloudflare("zone:Zone", "zone", { account: { id: "${C}" } });
  `);
  expect(violationsIn(await stack.fails("preview", await underPack(stack, CONFIG)))).toEqual({
    "mandatory allowed-accounts hard-coded": expect.stringContaining(B),
    "mandatory allowed-accounts zone": expect.stringContaining(C),
  });
});

test("an id that is unknown in preview is judged at up", async () => {
  const stack = await stackOf(`${PROGRAM}
    cloudflare("r2Bucket:R2Bucket", "late", { accountId: new Dependant("source", { value: "${B}" }).id });
  `);
  const flags = await underPack(stack, CONFIG);
  expect(await stack.succeeds("preview", flags)).not.toContain("allowed-accounts");
  expect(violationsIn(await stack.fails("up", flags))).toEqual({
    "mandatory allowed-accounts late": expect.stringContaining(B),
  });
  expect((await stack.state()).resources.map(({ urn }) => urn)).not.toContainEqual(
    expect.stringMatching(/::late$/),
  );
});

test.each([
  [
    "a misspelt option, even of an advisory policy,",
    { enforcementLevel: "advisory", accountIDs: [A] },
    'has no option "accountIDs"',
  ],
  ["an empty list", { accountIds: [] }, "accountIds: Array must have at least 1 items"],
])("%s fails the preview", async (_, entry, message) => {
  const stack = await stackOf(PROGRAM);
  const output = await stack.fails(
    "preview",
    await underPack(stack, { "allowed-accounts": entry }),
  );
  expect(output).toContain(message);
});
