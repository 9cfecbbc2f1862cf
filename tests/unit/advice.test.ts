import { A, accountLogin, B, C, EMAIL, memberLogin, useStandIn } from "../support/cloudflare";
import { pretendRun } from "../support/pretendRun";
import { stateWith } from "../support/state";

const standIn = useStandIn();

// Each place, under the words with which a message names it.
const CREDENTIAL_PLACES = [
  "the apiToken argument",
  "the apiKey argument",
  "stack config cloudflare:apiToken",
  "stack config cloudflare:apiKey",
  "CLOUDFLARE_API_TOKEN",
  "CF_API_TOKEN",
  "CLOUDFLARE_API_KEY",
];
const ACCOUNT_PLACES = [
  "nothing",
  "the account argument",
  "stack config cloudflare-user:account",
  "stack config cloudflare:accountId",
  "CLOUDFLARE_ACCOUNT_ID",
  "CF_ACCOUNT_ID",
  "CLOUDFLARE_DEFAULT_ACCOUNT_ID",
];

const USERS = {
  owner: memberLogin({ [A]: "Old" }),
  both: memberLogin({ [A]: "Old", [B]: "New" }),
  stranger: memberLogin({ [B]: "New" }),
  namesake: memberLogin({ [B]: "Old" }),
  agency: memberLogin({ [B]: "New", [C]: "Third" }),
};
const ACCOUNT_TOKENS = { cfat_own: accountLogin(A), cfat_other: accountLogin(B) };
const STACKS = [{ isPinned: true }, { isPinned: false }];

function put(run, place: string, value: string) {
  const argument = /^the (\w+) argument$/.exec(place)?.[1];
  const key = /^stack config (\S+)$/.exec(place)?.[1];
  if (argument) run.args[argument] = value;
  else if (key) run.config[key] = value;
  else if (place !== "nothing") process.env[place] = value;
}

/** Does what the first advice says, and knows nothing of the run but the message. */
function follow(run, message: string, rightCredential: string) {
  const advice = /(?:^|\. )To [^,]+, (.*)/m.exec(message)?.[1] ?? "";
  const steps = [
    [
      `replace the .+? from (.+?) with one for account ${A}`,
      (place) => put(run, place, rightCredential),
    ],
    ["run: export (\\w+)=(\\S+)$", (variable, value) => put(run, variable, value)],
    [
      "run: pulumi config set (\\S+) (\\S+)$",
      (key, value) => put(run, `stack config ${key}`, value),
    ],
    ["set (the account argument) to (\\w+)\\.$", (place, value) => put(run, place, value)],
  ];
  for (const [words, act] of steps) {
    const found = new RegExp(words).exec(advice);
    if (found) act(...found.slice(1));
  }
}

describe.each(CREDENTIAL_PLACES)("with the credential from %s", (credentialPlace) => {
  const logins = /key/i.test(credentialPlace) ? USERS : { ...USERS, ...ACCOUNT_TOKENS };

  test.each(ACCOUNT_PLACES)(
    "and the account from %s, the first advice ends in a good run",
    async (accountPlace) => {
      for (const [secret, login] of Object.entries(logins)) standIn.logins.set(secret, login);
      delete process.env.CLOUDFLARE_API_TOKEN;
      const env = { ...process.env, CLOUDFLARE_EMAIL: EMAIL };
      const accounts = accountPlace === "nothing" ? [""] : [A, B, "Old", "New", "Misspelt"];
      const cases = Object.keys(logins).flatMap((secret) =>
        accounts.flatMap((account) => STACKS.map((stack) => ({ secret, account, ...stack }))),
      );

      let refusals = 0;
      for (const [n, given] of cases.entries()) {
        const run = {
          args: {},
          config: {},
          state: stateWith({ inUse: [A], pin: given.isPinned && A }),
        };
        process.env = { ...env };
        put(run, credentialPlace, given.secret);
        put(run, accountPlace, given.account);
        const { refusal, failure } = await pretendRun(run);
        if (failure) {
          expect(failure).toMatch(
            new RegExp(
              `replace the token or correct the setting.*is in Cloudflare account ${A}`,
              "s",
            ),
          );
        }
        // Without a pin, the argument may name a second account, so nothing leads back to the first.
        if (!refusal || (!given.isPinned && run.args.account)) continue;

        refusals++;
        expect(refusal).toMatch(new RegExp(`is in Cloudflare account ${A}`));
        // Whichever credential for the account the reader picks must do.
        const right = ["owner", "both", "cfat_own"].filter((secret) => secret in logins);
        follow(run, refusal, right[n % right.length]);
        expect({ given, refusal, then: await pretendRun(run) }).toEqual({
          given,
          refusal,
          then: { accountId: A },
        });
      }
      expect(refusals).toBeGreaterThan(cases.length / 5);
    },
  );
});
