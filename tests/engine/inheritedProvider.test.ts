import { TOKEN } from "../../tools/standIn/server";
import { EMAIL, expectOmits, KEY } from "../support/cloudflare";
import { CLOUDFLARE, stackOf } from "../support/stack";

const REFUSED = 'The CloudflareUser "me" read the API token from';

const inheriting = (providerArgs, args = "{}", name = "me") => `{
  const providers = [new cloudflare.Provider("${name}", ${providerArgs})];
  const parent = new pulumi.ComponentResource("test:index:Site", "${name}", {}, { providers });
  new Dependant("${name}", { userId: new CloudflareUser("${name}", ${args}, { parent }).id });
}`;

async function stackWith(...users: string[]) {
  const stack = await stackOf(CLOUDFLARE + users.join("\n"));
  for (const secret of [KEY, "other-token"])
    stack.standIn.logins.set(secret, stack.standIn.logins.get(TOKEN));
  return stack;
}

test.each([
  ["another token", '{ apiToken: "other-token" }', {}],
  ["a key, which prevails", `{ apiKey: "${KEY}", email: "${EMAIL}" }`, {}],
  ["an address for the environment's key", `{ email: "${EMAIL}" }`, { CLOUDFLARE_API_KEY: KEY }],
])("a provider with %s ends the run before any output is given", async (_, providerArgs, env) => {
  const stack = await stackWith(inheriting(providerArgs));
  Object.assign(stack.env, env);
  for (const operation of ["preview", "up"] as const) {
    const output = await stack.fails(operation);
    expect(output).toMatch(new RegExp(`${REFUSED}.*inherits.*\n.*apiToken argument`));
    expectOmits(output, [TOKEN, KEY, EMAIL, "other-token"]);
  }
  expect((await stack.state()).ofType(":Dependant")).toEqual([]);
});

test("so does one that takes the environment's token, while stack config has another", async () => {
  const stack = await stackWith(inheriting("{}"));
  await stack.pulumi("config", "set", "--secret", "cloudflare:apiToken", "other-token");
  expect(await stack.fails("preview")).toContain(`${REFUSED} stack config`);
  stack.env.CLOUDFLARE_API_TOKEN = "other-token";
  await stack.succeeds("preview");
});

test("the same credential goes on wherever each has it from, and so does a credential argument", async () => {
  const stack = await stackWith(
    inheriting("{}", "{}", "none"),
    inheriting(`{ apiToken: "${TOKEN}" }`, "{}", "same"),
    inheriting(`{ email: "${EMAIL}" }`, "{}", "address"),
    inheriting(`{ apiKey: "${KEY}" }`, "{}", "key-alone"),
    inheriting('{ apiToken: "other-token" }', `{ apiToken: "${TOKEN}" }`, "argument"),
  );
  expect(await stack.succeeds("up", { skipPreview: false })).not.toContain("warning");
});

test("a token that is unknown in the preview is compared in the update", async () => {
  const stack = await stackWith(
    inheriting('{ apiToken: new Dependant("token", { value: "other-token" }).id }'),
  );
  await stack.succeeds("preview");
  expect(await stack.fails("up")).toContain(REFUSED);
});
