import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { findEngine } from "../../tools/engine/find";
import { ENGINE_VERSION } from "../../tools/engine/installers";
import { scratchFolder, writeFiles } from "../support/scratch";

const PARTIAL = { "bin/pulumi": "", "bin/pulumi-resource-pulumi-nodejs": "" };
const COMPLETE = { ...PARTIAL, "bin/pulumi-language-nodejs": "" };

const original = process.env;
let said;
beforeEach(() => {
  process.env = { PATH: "", XDG_CACHE_HOME: scratchFolder() };
  said = [];
});
afterEach(() => (process.env = original));

const installer = (name, files, fails = false) => ({
  name,
  announcement: name,
  async install(folder) {
    writeFiles(folder, files);
    if (fails) throw new Error("no network");
  },
});
const download = installer("download", COMPLETE);
const brokenDownload = installer("download", COMPLETE, true);
const go = installer("go", PARTIAL);
const find = (...installers) => findEngine(installers, (line) => said.push(line));

test("a complete Pulumi on PATH comes first", async () => {
  process.env.PATH = path.join(scratchFolder(COMPLETE), "bin");
  expect(await find(download, go)).toEqual({ bin: process.env.PATH, hasLanguageHost: true });
  expect(said).toEqual([]);
});

test("one without the language host is passed over for the download", async () => {
  process.env.PATH = path.join(scratchFolder(PARTIAL), "bin");
  expect(await find(download, go)).toMatchObject({ hasLanguageHost: true });
  expect(said).toEqual(["download..."]);
});

test("a failed download leaves nothing behind, and the build that follows is cached", async () => {
  const engine = await find(brokenDownload, go);
  expect(engine.hasLanguageHost).toBe(false);
  expect(await find(brokenDownload, go)).toEqual(engine);
  expect(said).toEqual(["download...", "That failed: no network", "go..."]);
  expect(readdirSync(path.join(engine.bin, "../.."))).toEqual([`go-${ENGINE_VERSION}`]);
});

test("what an interrupted install or a cleaner left is not taken for an engine", async () => {
  const folder = `pulumi-cloudflare-user/go-${ENGINE_VERSION}`;
  writeFiles(path.join(process.env.XDG_CACHE_HOME, `${folder}.partial-x`), PARTIAL);
  writeFiles(path.join(process.env.XDG_CACHE_HOME, folder), { "bin/pulumi": "" });
  expect(readdirSync((await find(go)).bin)).toHaveLength(2);
  expect(said).toEqual(["go..."]);
});

test("two runs at once both get the engine", async () => {
  const [first, second] = await Promise.all([find(go), find(go)]);
  expect(second).toEqual(first);
  expect(readdirSync(first.bin)).toHaveLength(2);
});

test("ENGINE_SOURCE picks one installer, over PATH too", async () => {
  process.env.PATH = path.join(scratchFolder(COMPLETE), "bin");
  process.env.ENGINE_SOURCE = "go";
  expect(await find(download, go)).toMatchObject({ hasLanguageHost: false });
  process.env.ENGINE_SOURCE = "golang";
  await expect(find(download, go)).rejects.toThrow("download or go");
});

test("with nothing to be had, it says how to install Pulumi", async () => {
  await expect(find(brokenDownload, installer("go", {}))).rejects.toThrow("Install Pulumi");
});

test("the Go module pins the version that the build reports", () => {
  expect(readFileSync("tools/engine/go/go.mod", "utf8")).toContain(
    `pulumi/pkg/v3 v${ENGINE_VERSION} `,
  );
});
