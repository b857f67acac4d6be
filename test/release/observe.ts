// What a built copy of the package does: the same code records and checks it.
import { execFileSync } from "node:child_process";
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { inProject } from "../support/project.js";
import { commandLines, COMMANDS } from "./commands.js";

const node = (...args) =>
  execFileSync(process.execPath, args, {
    cwd: inProject(""),
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: Infinity,
  });

function inScratchFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "mixcheck-release-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The flags in each command's help. */
export function flagsOf(root) {
  const listed = (command) =>
    node(join(root, "dist/cli.js"), command, "--help").match(
      /(?<=^ +)--[a-z-]+/gm,
    );
  return Object.fromEntries(
    COMMANDS.map((command) => [command, listed(command)]),
  );
}

const parseLines = (text) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

/** The JSON of each command line, and the runs file. JSON Lines become a list. */
export function runCommands(root) {
  return inScratchFolder((folder) => {
    const outputs = Object.entries(commandLines(folder)).map(([name, args]) => {
      const json = name === "study --shard" ? [] : ["--json"];
      const printed = node(join(root, "dist/cli.js"), ...args, ...json);
      return [
        name,
        name.includes("--") ? parseLines(printed) : JSON.parse(printed),
      ];
    });
    const runs = parseLines(readFileSync(join(folder, "runs.jsonl"), "utf8"));
    return { ...Object.fromEntries(outputs), "runs file": runs };
  });
}

/** What program.mts returns. A typed array becomes an object keyed by its class. */
export function runProgram(root) {
  return inScratchFolder((folder) => {
    mkdirSync(join(folder, "node_modules"));
    symlinkSync(root, join(folder, "node_modules/mixcheck"), "junction");
    const contents = `
      import { readFileSync } from "node:fs";
      import { useEverything } from "./program.mts";
      const tagged = (_, value) =>
        ArrayBuffer.isView(value) ? { [value.constructor.name]: [...value] } : value;
      console.log(JSON.stringify(await useEverything(readFileSync), tagged));`;
    const outfile = join(folder, "main.mjs");
    buildSync({
      stdin: { contents, resolveDir: inProject("test/release") },
      bundle: true,
      packages: "external",
      platform: "node",
      format: "esm",
      outfile,
    });
    return JSON.parse(node(outfile));
  });
}

/** The numbers that must not move: the fits, and the tests' observed statistics. */
export function numbersOf({ library, ...commands }) {
  const fits = Object.entries(library.fits).map(([name, { logLik, fixed }]) => [
    name,
    {
      logLik,
      estimates: fixed.map(({ estimate }) => estimate),
      errors: fixed.map(({ se }) => se ?? 0),
    },
  ]);
  const statistics = Object.entries(commands)
    .filter(([, result]) => result.verdict)
    .flatMap(([name, { tests }]) =>
      tests.map(({ id, statistic }) => [`${name}: ${id}`, statistic]),
    );
  return {
    fits: Object.fromEntries(fits),
    statistics: Object.fromEntries(statistics),
  };
}
