const { PolicyPack } = require("@pulumi/policy");
const { policies } = require("pulumi-cloudflare-user/policy");

// Add policies of your own to this list.
new PolicyPack("cloudflare-rules", { policies: [...policies] });
