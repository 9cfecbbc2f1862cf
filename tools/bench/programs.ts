import { USER_ID } from "../standIn/wire";

/** The programs that are previewed. Each exports the id that it read, and ours is pinned. */
export const PROGRAMS = {
  ours: `
    const { CloudflareUser } = require("pulumi-cloudflare-user");
    const me = new CloudflareUser("me");
    module.exports = { id: me.id, accountId: me.accountId };`,

  handWritten: `
    const pulumi = require("@pulumi/pulumi");
    const provider = {
      async read(id) {
        const headers = { authorization: "Bearer " + process.env.CLOUDFLARE_API_TOKEN };
        const response = await fetch(process.env.CLOUDFLARE_BASE_URL + "/user", { headers });
        return { id, props: { userId: (await response.json()).result.id } };
      },
    };
    exports.id = new pulumi.dynamic.Resource(provider, "me", { userId: undefined }, { id: "me" }).userId;`,

  // Given as source, so that it does not even pay for the closure serializer.
  doesNothing: `
    const pulumi = require("@pulumi/pulumi");
    const props = { userId: "${USER_ID}", __provider: "exports.handler = () => ({})" };
    exports.id = new pulumi.CustomResource("pulumi-nodejs:dynamic:Resource", "me", props, { id: "me" }).userId;`,
};

/**
 * A program of 2,000 Cloudflare resources and so many `CloudflareUser`s. Without the read, its call
 * is answered at once with an empty state. It fails unless there is exactly one such call.
 */
export function largeStack(users: number, readsState: boolean): string {
  return `
    const pulumi = require("@pulumi/pulumi");
    const { CloudflareUser } = require("pulumi-cloudflare-user");
    const monitor = pulumi.runtime.getMonitor();
    const invoke = monitor.invoke.bind(monitor);
    const empty = { getReturn: () => ({ toJavaScript: () => ({ outputs: {} }) }) };
    let reads = 0;
    monitor.invoke = (request, done) => (reads++, ${readsState ? "invoke(request, done)" : "done(null, empty)"});

    const users = Array.from({ length: ${users} }, (_, n) => new CloudflareUser("me-" + n));
    for (let n = 0; n < 2000; n++) {
      const { accountId } = users[n % users.length];
      const props = { accountId, name: "bucket-" + n, location: "weur", jurisdiction: "default",
        storageClass: "Standard", creationDate: "2026-01-01T00:00:00Z", tags: ["site", "assets"] };
      new pulumi.CustomResource("cloudflare:index/r2Bucket:R2Bucket", "bucket-" + n, props);
    }
    // Pulumi prints only an output that has changed.
    exports.id = users[0].id.apply((id) => (reads === 1 ? id + " " + Date.now() : "Not one read."));`;
}

/** The official SDK, at the version that the command is compared with. */
export const OFFICIAL_SDK = "cloudflare@7.3.0";

/** What one would write with it to make the command's calls, with or without the account list. */
export function officialScript(listsAccounts: boolean): string {
  return `
    const client = new (require("cloudflare"))();
    (async () => {
      const { id } = await client.user.get();
      ${listsAccounts ? "await client.accounts.list({ per_page: 50 });" : ""}
      await client.user.tokens.verify();
      console.log(id);
    })();`;
}

/** The files of a pack with one policy that checks nothing. */
export const EMPTY_PACK = {
  "empty-pack/PulumiPolicy.yaml": "runtime: nodejs\n",
  "empty-pack/package.json": '{ "version": "1.0.0" }',
  "empty-pack/index.js": `
    const policies = [{ name: "empty", description: "Nothing", validateResource() {} }];
    new (require("@pulumi/policy").PolicyPack)("empty", { policies });`,
};
