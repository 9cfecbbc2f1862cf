import fc from "fast-check";
import { CloudflareUserError, getCloudflareUser } from "../../provider";
import { accountsPage, success, TOKEN_ID, USER_ID, wireUser } from "../../tools/standIn/wire";
import {
  A,
  ACCOUNT_TOKEN,
  B,
  C,
  EMAIL,
  errorOf,
  exposed,
  userReply,
  useStandIn,
} from "../support/cloudflare";
import { IDENTITY, violationsOf, SOUND } from "../support/policies";

fc.configureGlobal({ seed: 20_261_220, numRuns: 150 });
const standIn = useStandIn();

function call(user, accounts, args = {}) {
  Object.assign(standIn.script, { user: [user], accounts: [accounts] });
  return getCloudflareUser({ maxRetries: 0, ...args });
}

const status = fc.constantFrom(200, 200, 200, 302, 400, 403, 429, 500);
const json = fc.jsonValue({ maxDepth: 2, stringUnit: "binary" });
const withKeys = (keys, value) => fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 3 });
const errorEntry = withKeys(
  ["code", "message", "source", "error_chain", "documentation_url"],
  fc.oneof(json, fc.constant(9109)),
);

// Random JSON alone would rarely get past the envelope, so most replies are nearly right.
const anyReply = fc.oneof(
  fc.record({ status, text: fc.uint8Array() }),
  fc.record({ status, json }),
  fc.record({
    status,
    json: fc.record({
      success: fc.boolean(),
      errors: fc.array(errorEntry),
      result: json,
      result_info: json,
    }),
  }),
  withKeys(Object.keys(wireUser()), json).map(userReply),
  fc
    .array(withKeys(["id", "name", "status", "roles"], fc.oneof(json, fc.constant(A))))
    .chain((list) => fc.constantFrom(userReply({ organizations: list }), success(list))),
);

test("any JSON or bytes give a result or a CloudflareUserError", async () => {
  const seen = new Set();
  const user = fc.oneof(anyReply, fc.constant(userReply({ organizations: [] })));
  await fc.assert(
    fc.asyncProperty(user, anyReply, async (user, accounts) => {
      const outcome = await call(user, accounts).catch((error) => error);
      seen.add(outcome.kind ?? "result");
      if (!(outcome instanceof CloudflareUserError))
        expect(outcome).toMatchObject({ id: expect.any(String) });
    }),
    { numRuns: 400 },
  );
  expect([...seen].sort()).toEqual(["auth", "rate-limit", "response", "result", "unavailable"]);
});

test("an account's token gives an account only where its verification proves it", async () => {
  const account = withKeys(["id", "name"], fc.oneof(json, fc.constant(A), fc.constant(B)));
  const date = fc.constantFrom(null, "2001-01-01T00:00:00Z", "2099-01-01T00:00:00+13:00", "soon");
  const token = fc.record({
    id: fc.constant(TOKEN_ID),
    status: fc.constantFrom("active", "active", "active", "expired", "disabled", "", null),
    expires_on: date,
    not_before: date,
  });
  const accounts = fc.oneof(
    anyReply,
    ...[[], [{ id: A }]].map((list) => fc.constant(accountsPage(list))),
  );
  const zones = fc.oneof(anyReply, fc.array(fc.record({ account }), { maxLength: 2 }).map(success));
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(
      accounts,
      zones,
      fc.oneof(anyReply, token.map(success)),
      async (accounts, zones, verify) => {
        Object.assign(standIn.script, {
          zones: [zones],
          [`accounts/${A}/tokens/verify`]: [verify],
        });
        const outcome = await call(userReply(), accounts, { apiToken: ACCOUNT_TOKEN }).catch(
          (error) => error,
        );
        seen.add(outcome.kind ?? "result");
        if (outcome instanceof CloudflareUserError) return;
        expect(outcome).toMatchObject({ id: TOKEN_ID, accountId: A, credentialOwner: "account" });
        expect(verify.json.result).toMatchObject({
          status: "active",
          expires_on: expect.not.stringMatching(/2001|soon/),
          not_before: expect.not.stringMatching(/2099|soon/),
        });
      },
    ),
    { numRuns: 600 },
  );
  expect([...seen].sort()).toEqual(["auth", "rate-limit", "response", "result", "unavailable"]);
});

test("no credential appears in any error", async () => {
  const secret = fc.stringMatching(/^[A-Za-z0-9_+/=.*$()-]{16,60}$/);
  const code = fc.constantFrom(6003, 9109, 971, 7003);
  await fc.assert(
    fc.asyncProperty(
      secret,
      fc.constantFrom(
        (apiKey) => ({ apiKey, email: EMAIL }),
        (apiToken) => ({ apiToken }),
        (apiToken) => ({ apiToken }),
        (apiToken) => ({ apiToken, account: A }),
      ),
      fc.constantFrom("", "cfat_"),
      status,
      code,
      fc.string({ maxLength: 220, size: "max" }),
      async (body, argsFor, prefix, status, code, noise) => {
        const secret = prefix + body;
        const echo = noise + secret + noise + secret;
        const entry = {
          code,
          message: echo,
          documentation_url: echo,
          source: { pointer: echo },
          [secret]: echo,
        };
        const json = {
          success: false,
          errors: [{ ...entry, error_chain: [entry] }],
          messages: [entry],
          result: echo,
          cloudflare_error: true,
          title: echo,
        };
        const reply = {
          status,
          headers: { "cf-ray": echo, location: echo, "retry-after": secret },
          json,
        };
        Object.assign(standIn.script, { zones: [reply], [`accounts/${A}/tokens/verify`]: [reply] });
        const error = await errorOf(call(reply, reply, argsFor(secret)));
        expect(error.status).toBe(
          error.message.includes("shows it no account") ? undefined : status,
        );
        expect(exposed(error)).not.toContain(body.slice(0, 12));
      },
    ),
  );
});

// Few ids and names, so that clashes are the rule.
const id = fc.constantFrom(A, B, C, A.toUpperCase(), "0", null);
const name = fc.constantFrom("Shop", "shop ", "Blog", "Agency", B, null);
const words = fc.array(fc.constantFrom("a", "B", "c"), { maxLength: 3 });
const organization = fc.record({
  id,
  name,
  status: fc.constantFrom("member", "member", "invited", null),
  roles: words,
  permissions: words,
});
const world = fc.record({
  organizations: fc.array(organization, { maxLength: 4 }),
  betas: words,
  accounts: fc.array(fc.record({ id, name }), { maxLength: 4 }),
  account: fc.constantFrom(undefined, undefined, A, B, "Shop", "Agency"),
});
const readWorld = ({ organizations, betas, accounts, account }) =>
  call(userReply({ organizations, betas }), accountsPage(accounts), { account });

test("the order of Cloudflare's lists changes neither the outputs nor the chosen account", async () => {
  await fc.assert(
    fc.asyncProperty(world, fc.gen(), async (original, draw) => {
      const shuffle = (list) => draw(fc.shuffledSubarray, list, { minLength: list.length });
      const shuffled = {
        ...original,
        betas: shuffle(original.betas),
        accounts: shuffle(original.accounts),
        organizations: shuffle(original.organizations).map((o) => ({
          ...o,
          roles: shuffle(o.roles),
          permissions: shuffle(o.permissions),
        })),
      };
      expect(await readWorld(shuffled)).toEqual(await readWorld(original));
    }),
    { numRuns: 300 },
  );
});

test("a chosen account is 32 hex digits and no invitation, and otherwise there is a reason", async () => {
  let chosen = 0;
  await fc.assert(
    fc.asyncProperty(world, async (given) => {
      const { id, accountId, accountIdError, organizations } = await readWorld(given);
      expect([id, accountIdError === null]).toEqual([USER_ID, accountId !== null]);
      if (accountId === null) return;
      chosen++;
      expect(accountId).toMatch(/^[0-9a-f]{32}$/);
      const invitations = [...given.organizations, ...organizations].filter(
        ({ status }) => status === "invited",
      );
      expect(invitations.map(({ id }) => id?.toLowerCase())).not.toContain(accountId);
    }),
    { numRuns: 300 },
  );
  expect(chosen).toBeGreaterThan(50);
});

test("no rule passes on a missing fact", () => {
  const needs = {
    "not-suspended": ["suspended"],
    "two-factor-enabled": ["twoFactorAuthenticationEnabled"],
    "no-global-api-key": ["credentialKind"],
    "no-super-admin": ["accountId", "roles"],
    "allowed-accounts": ["accountId"],
    "allowed-users": ["userId"],
    "required-permissions": ["accountId", "permissions"],
  };
  fc.assert(
    fc.property(
      fc.dictionary(fc.constantFrom(...Object.keys(SOUND)), fc.constantFrom(null, undefined)),
      (missing) => {
        for (const [rule, facts] of Object.entries(needs)) {
          const violations = violationsOf(rule, IDENTITY, { ...SOUND, ...missing });
          expect([rule, violations.length]).toEqual([
            rule,
            Number(facts.some((fact) => fact in missing)),
          ]);
        }
      },
    ),
  );
});
