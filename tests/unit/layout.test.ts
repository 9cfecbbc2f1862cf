import { CHECKOUT, mustRun } from "../../tools/process";

const PULUMI = 'import * as pulumi from "@pulumi/pulumi";';
const [ENGINE, GUARD] = ["engine/run.ts", "guard/accountCheck/pin.ts"].map(
  (file) => `provider/program/${file}`,
);

// Each row has a file, a line for it, and whether the linter allows that there.
const CASES = [
  [GUARD, `${PULUMI} pulumi.runtime.isDryRun();`, true],
  [GUARD, `${PULUMI} pulumi.runtime.getMonitor();`, false],
  [GUARD, `${PULUMI} const { getMonitor } = pulumi.runtime;`, false],
  [GUARD, 'import { runtime } from "@pulumi/pulumi";', false],
  [GUARD, 'import "@pulumi/pulumi/proto/resource_pb";', false],
  [GUARD, "process.env.PULUMI_NODEJS_MONITOR;", false],
  [GUARD, "setTimeout(String);", false],
  ["provider/host/userProvider.ts", 'import "@pulumi/pulumi/runtime/state";', false],
  [
    ENGINE,
    `${PULUMI} import "@pulumi/pulumi/proto/resource_pb"; pulumi.runtime.getMonitor();`,
    true,
  ],
  [ENGINE, 'import "./perRun"; import "../../shared/propertyOf";', true],
  [ENGINE, 'import "../../cloudflare/text";', false],
  [ENGINE, 'import "../../shared/accountPaths";', false],
  [ENGINE, 'import "../state/accounts";', false],
  [ENGINE, 'import("../guard/accountCheck/verdict");', false],
  [ENGINE, 'import "../failRun";', false],
];

// In a process, since the linter's config is an ES module. These rules need no types.
test("the linter keeps Pulumi's insides in engine/, and the product's rules out of it", async () => {
  const script = `
    const { ESLint } = require("eslint");
    const overrideConfig = { languageOptions: { parserOptions: { projectService: false } } };
    const linter = new ESLint({ overrideConfig, ruleFilter: ({ ruleId }) => ruleId.startsWith("no-restricted") });
    const judge = async ([filePath, code]) => [filePath, code, (await linter.lintText(code, { filePath }))[0].errorCount === 0];
    Promise.all(${JSON.stringify(CASES)}.map(judge)).then((all) => console.log(JSON.stringify(all)));`;
  expect(JSON.parse(await mustRun(process.execPath, ["-e", script], { cwd: CHECKOUT }))).toEqual(
    CASES,
  );
});
