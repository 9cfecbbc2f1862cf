import { USER_ID } from "../standIn/wire";

/** The programs that are previewed. Each exports the id that it read. */
export const PROGRAMS = {
  ours: `
    const { CloudflareUser } = require("pulumi-cloudflare-user");
    exports.id = new CloudflareUser("me").id;`,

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

/** The official SDK, at the version that the command is compared with. */
export const OFFICIAL_SDK = "cloudflare@7.3.0";

/** What one would write with it in place of the command. */
export const OFFICIAL_SDK_SCRIPT = `
  const Cloudflare = require("cloudflare");
  new Cloudflare().user.get().then((user) => console.log(user.id));`;
