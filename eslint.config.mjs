import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

// What each folder may not import, as parts of a path.
const ABOVE_PROVIDER = ["cli", "policy", "tools", "tests", "pulumi-cloudflare-user"];
const ENTRY_POINTS = ["index", "runtime"];
const PULUMI_SIDE = [...ABOVE_PROVIDER, ...ENTRY_POINTS, "program", "host"];
const NOT_CLOUDFLARE = [...PULUMI_SIDE, "shared", "@pulumi"];
const FORBIDDEN_IMPORTS = {
  // The command must start fast, so nothing that it loads may reach for Pulumi.
  "cli/**": ["tools", "tests", "program", "host", ...ENTRY_POINTS, "@pulumi"],
  "policy/**": ["cli", "tools", "tests", "program", "host", "runtime"],
  "provider/*": ABOVE_PROVIDER,
  "provider/program/**": [...ABOVE_PROVIDER, ...ENTRY_POINTS, "host"],
  "provider/program/state/**": [...ABOVE_PROVIDER, ...ENTRY_POINTS, "host", "guard"],
  // Of the rest, it takes only shared/propertyOf.
  "provider/program/engine/**": [
    ...ABOVE_PROVIDER,
    "\\.\\.(?!\\u002F(\\.\\.\\u002F)?shared\\u002FpropertyOf$)",
  ],
  "provider/host/**": [...ABOVE_PROVIDER, ...ENTRY_POINTS, "program"],
  "provider/shared/**": [...PULUMI_SIDE, "@pulumi"],
  "provider/cloudflare/*": [...NOT_CLOUDFLARE, "identity", "api", "settings"],
  "provider/cloudflare/identity/**": NOT_CLOUDFLARE,
  "provider/cloudflare/api/**": [...NOT_CLOUDFLARE, "identity"],
  "provider/cloudflare/settings/**": [...NOT_CLOUDFLARE, "identity", "api"],
};

const TIMERS = ["setTimeout", "setInterval", "setImmediate"];
const USE_WAITS = "This could outlive the run. Use the waits of provider/program/engine/run.ts.";
const USE_ENGINE = "Pulumi does not promise this. It belongs in provider/program/engine/.";

const SDK_INSIDES = { regex: "^@pulumi/pulumi/|^@grpc/|protobuf", message: USE_ENGINE };
const PAST_THE_SDK = [
  // Of pulumi.runtime, only what a program is meant to call.
  "MemberExpression[object.name='pulumi'][property.name='runtime']:not(MemberExpression[property.name=/^(isDryRun|getConfig|allConfig)$/] > .object)",
  "ImportDeclaration[source.value='@pulumi/pulumi'] ImportSpecifier[imported.name='runtime']",
  "MemberExpression[property.name=/^(__|PULUMI_)/]",
].map((selector) => ({ selector, message: USE_ENGINE }));

export default defineConfig(
  { ignores: ["dist", "build"] },
  js.configs.recommended,
  {
    files: ["**/*.ts"],
    ignores: ["tests/**"],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  { files: ["examples/**/*.js"], languageOptions: { sourceType: "commonjs" } },
  { files: ["tests/**/*.ts"], extends: [ts.configs.recommended] },
  {
    files: ["provider/**"],
    ignores: ["provider/program/engine/**"],
    rules: {
      "no-restricted-imports": ["error", { patterns: [SDK_INSIDES] }],
    },
  },
  {
    files: ["provider/program/**"],
    ignores: ["provider/program/engine/**"],
    rules: {
      "no-restricted-globals": [
        "error",
        ...TIMERS.map((name) => ({ name, message: USE_WAITS })),
        { name: "globalThis", message: USE_ENGINE },
      ],
      "no-restricted-imports": [
        "error",
        {
          patterns: [SDK_INSIDES, { regex: "timers", message: USE_WAITS }],
        },
      ],
      "no-restricted-properties": [
        "error",
        { object: "pulumi", property: "log", message: USE_WAITS },
      ],
    },
  },
  ...Object.entries(FORBIDDEN_IMPORTS).map(([files, names]) => ({
    files: [files],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          // Unlike no-restricted-imports, this also sees import().
          selector: `Literal.source[value=/(^|\\u002F)(${names.join("|")})(\\u002F|$)/]`,
          message: "Imports point one way. See docs/design.md.",
        },
        ...(files.includes("engine") ? [] : PAST_THE_SDK),
      ],
    },
  })),
);
