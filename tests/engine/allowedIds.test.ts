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

test("unlisted ids are caught in a preview, and one that is unknown there is caught at up", async () => {
  const late = `${PROGRAM}
    bucket("late", new Dependant("account", { value: "${C}" }).id);
    record("late-but-listed", new Dependant("zone", { value: "${B}" }).id);`;
  const stack = await stackOf(`${late}
    bucket("hard-coded", "${B}");
    new cloudflare.Zone("zone", { account: { id: "${C}" }, name: "example.com" });
    record("elsewhere", "${C}");
  `);
  const flags = underPack(CONFIG);
  expect(violationsIn(await stack.fails("preview", flags))).toEqual({
    "mandatory allowed-accounts hard-coded": expect.stringContaining(B),
    "mandatory allowed-accounts zone": expect.stringContaining(C),
    "mandatory allowed-zones elsewhere": expect.stringContaining(C),
  });

  stack.setProgram(late);
  expect(violationsIn(await stack.fails("up", flags))).toEqual({
    "mandatory allowed-accounts late": expect.stringContaining(C),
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
  const output = await stack.fails("preview", underPack({ "allowed-accounts": entry }));
  expect(output).toContain(message);
});
