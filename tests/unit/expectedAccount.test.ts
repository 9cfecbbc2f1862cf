import { createProvider } from "../../provider/runtime";
import { TOKEN } from "../../tools/standIn/server";
import { USER_ID, wireOrganization as org, wireUser } from "../../tools/standIn/wire";
import {
  A,
  accountLogin,
  B,
  C,
  countRequests,
  EMAIL,
  memberLogin,
  useStandIn,
} from "../support/cloudflare";

const standIn = useStandIn();

/** A member of these accounts, whose token may list those. */
const member = (joined: string[], listed: string[] = []) => ({
  user: wireUser({ organizations: joined.map((id) => org(id, `Account ${id}`)) }),
  accounts: listed.map((id) => ({ id, name: `Account ${id}` })),
});

async function read(login, expectedAccounts, args = {}, stored = {}) {
  standIn.logins.set(TOKEN, login);
  const settings = { args, config: {}, expectedAccounts };
  return (await createProvider().read("user", { ...stored, settings })).props;
}

const invited = {
  user: wireUser({ organizations: [org(A, "A", { status: "invited" }), org(B, "B"), org(C, "C")] }),
  accounts: [],
};

test.each([
  ["the one expected account, among several", member([A, B], [A, B]), [B], {}, B],
  ["the same where the list is empty", member([A, B]), [A], {}, A],
  ["none where two are expected", member([A, C]), [A, B], {}, null],
  ["none where the expected one is not among them", member([B, C]), [A], {}, null],
  ["none where the user is only invited to it", invited, [A], {}, null],
  ["the only one that the token lists, expected or not", member([A, B], [B]), [A], {}, B],
  ["a named account over the expected one", member([A, B]), [A], { account: B }, B],
  ["none where the named one is not found", member([A, B]), [A], { account: C }, null],
])("the provider chooses %s", async (_, login, expected, args, accountId) => {
  expect(await read(login, expected, args)).toMatchObject({
    accountId,
    accountIdError: accountId ? null : expect.any(String),
  });
});

test("the provider obeys SST's variable", async () => {
  process.env.CLOUDFLARE_DEFAULT_ACCOUNT_ID = B;
  expect((await read(member([A, B]), [A])).accountId).toBe(B);
});

test("a refresh keeps the stored account of a user who has joined another", async () => {
  const stored = { userId: USER_ID, accountId: B, provenance: { mayMove: false } };
  const { accountId, provenance } = await read(member([A, B]), undefined, {}, stored);
  expect({ userId: USER_ID, accountId, provenance }).toEqual(stored);
});

test.each([
  ["a member of both accounts", member([A, B], [A, B]), [], false],
  ["a member of both whose token lists none", member([A, B]), [], false],
  ["a member of both whose token is for the new one", member([A, B], [B]), [A], true],
  ["a token that lists an account without a membership", member([B], [A, B]), [], false],
  ["a member of the new one alone", member([B]), [A], true],
  ["a member of an account without an id", member(["0", B]), [], false],
  ["the new account's own token", accountLogin(B), [A], true],
])("what is out of reach for %s", async (_, login, unreached, isOnlyAccount) => {
  expect((await read(login, [A], { account: B })).provenance).toMatchObject({
    unreached,
    isOnlyAccount,
  });
});

test.each([
  ["none in a stack of one account", member([A, B], [A, B]), { expectedAccounts: [A] }, undefined],
  [
    "those of the chosen account and the stack's",
    member([A, B, C], [A, B, C]),
    { expectedAccounts: [A], otherAccounts: [B] },
    { [A]: `Account ${A}`, [B]: `Account ${B}` },
  ],
  [
    "that of a token's own account",
    accountLogin(B),
    { expectedAccounts: [A] },
    { [B]: "Production" },
  ],
  [
    "them without an address or the credential",
    memberLogin({ [B]: `${EMAIL}'s\n${TOKEN}` }),
    { expectedAccounts: [A] },
    { [B]: "***@example.com's [redacted]" },
  ],
])("as names, the provider gives %s", async (_, login, accounts, names) => {
  standIn.logins.set(TOKEN, login);
  const settings = { args: {}, config: {}, ...accounts };
  const { props } = await createProvider().read("user", { settings });
  expect(props.provenance.names).toEqual(names);
});

test.each([[[]], [[A]], [[A, B]]])("no list is asked for where %j is expected", async (ids) => {
  expect((await read(member([A]), ids)).accountId).toBe(A);
  expect(countRequests(standIn, "accounts")).toBe(0);
});
