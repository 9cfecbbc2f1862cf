const { PolicyPack } = require("@pulumi/policy");
const { policies, validateIdentity } = require("pulumi-cloudflare-user/policy");

const productionFromCi = {
  name: "production-from-ci",
  description: "Only an account's token may deploy the stack production.",
  enforcementLevel: "mandatory",
  validateResource: validateIdentity((identity, args, reportViolation) => {
    if (args.urn.startsWith("urn:pulumi:production::") && identity.credentialOwner !== "account") {
      reportViolation("Deploy this stack from CI.");
    }
  }),
};

new PolicyPack("cloudflare-rules", { policies: [...policies, productionFromCi] });
