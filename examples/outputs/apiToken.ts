import * as cloudflare from "@pulumi/cloudflare";
import { CloudflareUser } from "pulumi-cloudflare-user";

const me = new CloudflareUser("me");

const USER_DETAILS_READ = "8acbe5bb0d54464ab867149d7f7cf8ac";
const resources = me.id.apply((id) => JSON.stringify({ [`com.cloudflare.api.user.${id}`]: "*" }));

new cloudflare.ApiToken("read-user", {
  name: "Read my user",
  policies: [{ effect: "allow", permissionGroups: [{ id: USER_DETAILS_READ }], resources }],
});
