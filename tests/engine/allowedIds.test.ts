import { A, B, C } from "../support/cloudflare";
import { underPack, violationsIn } from "../support/policyPack";
import { CLOUDFLARE, stackOf } from "../support/stack";

const PROGRAM = `${CLOUDFLARE}
  const me = new CloudflareUser("me");
  const bucket = (name, accountId) => new cloudflare.R2Bucket(name, { accountId, name });
  const record = (name, zoneId) => new cloudflare.DnsRecord(name, { zoneId, name, type: "TXT", ttl: 1 });
  bucket("chosen", me.accountId);
  record("listed", "${B}");
`;
const CONFIG = { "allowed-accounts": { accountIds: [A] }, "allowed-zones": { zoneIds: [B] } };

test("a hard-coded accountId, a zone's account.id and a zoneId are caught, and the rest passes", async () => {
  const stack = await stackOf(`${PROGRAM}
    bucket("hard-coded", "${B}");
    new cloudflare.Zone("zone", { account: { id: "${C}" }, name: "example.com" });
    record("elsewhere", "${C}");
  `);
  expect(violationsIn(await stack.fails("preview", await underPack(stack, CONFIG)))).toEqual({
    "mandatory allowed-accounts hard-coded": expect.stringContaining(B),
    "mandatory allowed-accounts zone": expect.stringContaining(C),
    "mandatory allowed-zones elsewhere": expect.stringContaining(C),
  });
});

test.each([
  ["allowed-accounts", "bucket"],
  ["allowed-zones", "record"],
])("%s judges at up an id that is unknown in preview", async (policy, make) => {
  const stack = await stackOf(`${PROGRAM}
    ${make}("late", new Dependant("source", { value: "${C}" }).id);
  `);
  const flags = await underPack(stack, CONFIG);
  expect(violationsIn(await stack.succeeds("preview", flags))).toEqual({});
  expect(violationsIn(await stack.fails("up", flags))).toEqual({
    [`mandatory ${policy} late`]: expect.stringContaining(C),
  });
  expect((await stack.state()).resources.map(({ urn }) => urn)).not.toContainEqual(
    expect.stringMatching(/::late$/),
  );
});

test.each([
  [
    "a misspelt option, even of an advisory policy,",
    { enforcementLevel: "advisory", accountIDs: [A] },
    'no option of allowed-accounts named "accountIDs"',
  ],
  ["an empty list", { accountIds: [] }, "accountIds: Array must have at least 1 items"],
])("%s fails the preview", async (_, entry, message) => {
  const stack = await stackOf("");
  const output = await stack.fails(
    "preview",
    await underPack(stack, { "allowed-accounts": entry }),
  );
  expect(output).toContain(message);
});
