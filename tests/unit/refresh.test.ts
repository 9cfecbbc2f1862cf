import { TOKEN } from "../../tools/standIn/server";
import { wireOrganization, wireUser } from "../../tools/standIn/wire";
import { A, accountLogin, B, C, memberLogin, useStandIn } from "../support/cloudflare";

const standIn = useStandIn();

const member = (...ids) => memberLogin(Object.fromEntries(ids.map((id) => [id, "Name"])));
const unlisted = (id) => ({ ...accountLogin(id), accounts: [] });

/** A new host, as each operation has. */
function host() {
  jest.resetModules();
  return jest.requireActual("../../provider/runtime");
}

/** The outputs that an up stores, in a shell for this account, for a state that says so. */
async function storedBy(id, state) {
  standIn.logins.set(TOKEN, member(id));
  const settings = { args: {}, config: {}, accountVariables: { CLOUDFLARE_ACCOUNT_ID: id } };
  const provider = host().createProvider();
  return (await provider.read("user", { settings: { ...settings, ...state } })).props;
}

// Each row has what the last up chose, what it knew, and the pins that the state has after it.
const LAST_UPS = [
  ["the first", A, {}, [A]],
  ["a later one", A, { expectedAccounts: [A], isPinned: true }, [A]],
  ["one that needs no pin", A, { expectedAccounts: [A] }, []],
  ["one that the pin refused", B, { expectedAccounts: [A], isPinned: true }, [A]],
];

async function refresh(stored, pins, login, arePinsFirst = false) {
  standIn.logins.set(TOKEN, login);
  const { createProvider, createPinProvider } = host();
  const readPins = () =>
    Promise.all(pins.map((id) => createPinProvider().read("pin", { pinnedAccountId: id })));
  if (arePinsFirst) await readPins();
  const { props } = await createProvider().read("user", stored);
  if (!arePinsFirst) await readPins();
  return props;
}

describe.each(LAST_UPS)("where the last up was %s", (_, chosen, state, pins) => {
  test.each([
    ["a user who is only in another account", member(B)],
    ["a user's token for another account", { ...member(A, B), accounts: [{ id: B }] }],
    ["another account's token", accountLogin(B)],
  ])("%s fails, whatever the shell names and whatever comes first", async (_, login) => {
    const stored = await storedBy(chosen, state);
    for (const named of [A, B]) {
      process.env.CLOUDFLARE_ACCOUNT_ID = named;
      for (const arePinsFirst of [true, false]) {
        await expect(refresh(stored, pins, login, arePinsFirst)).rejects.toThrow(
          new RegExp(`Cloudflare account ${A}.*drop resources.*--run-program`, "s"),
        );
      }
    }
  });

  test.each([
    ["a member", member(A)],
    ["a member of both", member(A, B)],
    ["a member whom only the list shows", { ...member(C), accounts: [{ id: A }, { id: C }] }],
    ["a user for whom Cloudflare lists no account", member()],
    ["the account's token", accountLogin(A)],
    ["such a token that is shown no account", unlisted(A)],
  ])("%s passes, and the stored account stays, whatever the shell names", async (_, login) => {
    const stored = await storedBy(chosen, state);
    process.env.CLOUDFLARE_ACCOUNT_ID = B;
    const warn = jest.spyOn(console, "error");
    const { accountId, provenance } = stored;
    expect(await refresh(stored, pins, login)).toMatchObject({ accountId, provenance });
    expect(warn).not.toHaveBeenCalled();
  });
});

test.each([
  ["a first up", {}],
  ["an adoption", { expectedAccounts: [A] }],
  ["an adoption in a stack of both accounts", { expectedAccounts: [A, B] }],
])("after %s that was refused before any pin, the stack's credential passes", async (_, state) => {
  const stored = await storedBy(B, state);
  for (const login of [member(A), accountLogin(A)])
    expect(await refresh(stored, [], login)).toMatchObject({ accountId: B });
});

test("a CloudflareUser that has just brought a second account needs that one", async () => {
  const stored = await storedBy(B, { expectedAccounts: [A] });
  expect(await refresh(stored, [A, B], member(B))).toMatchObject({ accountId: B });
  await expect(refresh(stored, [A, B], member(A))).rejects.toThrow(`account ${B}`);
});

test("roles that Cloudflare left out are null, and stay an empty list in a state of an older format", async () => {
  const organizations = [wireOrganization(A, "Name", { roles: undefined, permissions: [] })];
  const login = { user: wireUser({ organizations }), accounts: [] };
  const stored = await storedBy(A, {});
  expect((await refresh(stored, [A], login)).organizations).toMatchObject([
    { roles: null, permissions: [] },
  ]);
  delete stored.provenance.stackAccounts;
  expect((await refresh(stored, [A], login)).organizations).toMatchObject([
    { roles: [], permissions: [] },
  ]);
});
