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
 * The first lines of a program whose read of the state asks for another stack, with a name of the
 * same length. Its `id` shows the user only if there was exactly one such read.
 */
function readingStateOf(stack: string | undefined): string {
  return `
    const pulumi = require("@pulumi/pulumi");
    const { CloudflareUser } = require("pulumi-cloudflare-user");
    const monitor = pulumi.runtime.getMonitor();
    const send = monitor.makeUnaryRequest.bind(monitor);
    let reads = 0;
    monitor.makeUnaryRequest = (path, encode, decode, request, ...rest) => {
      if (Buffer.isBuffer(request)) {
        reads++;
        request.write("${stack ?? ""}", request.lastIndexOf(pulumi.getStack()));
      }
      return send(path, encode, decode, request, ...rest);
    };
    // Pulumi prints only an output that has changed.
    const shown = (me) => me.id.apply((id) => (reads === 1 ? id + " " + Date.now() : "Not one read."));`;
}

/** A program of one `CloudflareUser`, which reads the state of this stack in place of its own. */
export function smallStack(readStack: string): string {
  return `${readingStateOf(readStack)}
    const me = new CloudflareUser("me");
    module.exports = { id: shown(me), accountId: me.accountId };`;
}

/** A program of 2,000 Cloudflare resources and 20 `CloudflareUser`s. */
export function largeStack(lockAccounts: boolean, readStack?: string): string {
  return `${readingStateOf(readStack)}
    const args = { lockAccounts: ${String(lockAccounts)} };
    const users = Array.from({ length: 20 }, (_, n) => new CloudflareUser("me-" + n, args));
    for (let n = 0; n < 2000; n++) {
      const { accountId } = users[n % users.length];
      const props = { accountId, name: "bucket-" + n, location: "weur", jurisdiction: "default",
        storageClass: "Standard", creationDate: "2026-01-01T00:00:00Z", tags: ["site", "assets"] };
      new pulumi.CustomResource("cloudflare:index/r2Bucket:R2Bucket", "bucket-" + n, props);
    }
    exports.id = shown(users[0]);`;
}

/** A program of 100 components, each of which is given the same 20 buckets. */
export function sharedArguments(lockAccounts: boolean): string {
  return `${readingStateOf(undefined)}
    // As @pulumi/cloudflare does, which lets the SDK rebuild a bucket from a reference.
    const construct = (name, type, urn) => new pulumi.CustomResource(type, name, {}, { urn });
    pulumi.runtime.registerResourceModule("cloudflare", "index/r2Bucket", { construct });
    const me = new CloudflareUser("me", { lockAccounts: ${String(lockAccounts)} });
    const buckets = Array.from({ length: 20 }, (_, n) =>
      new pulumi.CustomResource("cloudflare:index/r2Bucket:R2Bucket", "bucket-" + n, { accountId: me.accountId }));
    for (let n = 0; n < 100; n++) new pulumi.ComponentResource("bench:index:Site", "site-" + n, { buckets });
    exports.id = shown(me);`;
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
