import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseArguments } from "../../src/cli/arguments.js";
import { COMMANDS } from "../../src/cli/commands/index.js";
import { spellingOf } from "../../src/report/flags.js";
import { mixcheck } from "../support/command.js";
import { SLEEP } from "./models.js";

const [FILE, , FORMULA] = SLEEP;
const load = async (name) => (await COMMANDS[name][1]()).command;

test.each([
  [[], /A command is needed[^]*diagnose/],
  [["fitt"], /not a command\. Did you mean "fit"/],
  [["fit", "none.csv", "--formula", FORMULA], /"none.csv": there is no such/],
  [["fit", "test", "--formula", FORMULA], /it is a folder/],
  [["fit", "-", "--formula", FORMULA], /holds no table/],
  [["fit", FILE, "--formula", "Reaction ~ days"], /Did you mean "Days"/],
  [["fit", FILE, "--formula", "y ~ x + * z"], /\n {2}y ~ x \+ \* z\n {10}\^\n/],
  [["diagnose", ...SLEEP, "--tests", "gradiant"], /Did you mean "gradient"/],
  [
    ["fit", ...SLEEP, "--by", "Subject"],
    /No data set.*"308".*only one cluster/,
  ],
])("%j is refused with status 2", async (args, message) => {
  const { status, stdout, stderr } = await mixcheck(args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test.each([
  [[FILE], /--formula is needed/],
  [["--formula", FORMULA], /A file is needed/],
  [[FILE, "--formula", "y", "~", "x"], /needs quotes/],
  [[...SLEEP, "--familly", "gamma"], /Did you mean "--family"/],
  [[...SLEEP, "--constructor"], /no flag --constructor/],
  [[...SLEEP, "--family", "--json"], /--family needs a value/],
  [[...SLEEP, "--formula", "y ~ x"], /--formula is given twice/],
  [[...SLEEP, "--json=no"], /--json takes no value/],
  [[...SLEEP, "--seed", "1.5"], /--seed must be a whole number/],
  [[...SLEEP, "--bootstrap="], /--bootstrap must be a whole number/],
])("the arguments %j are a mistake", async (args, message) => {
  const command = await load("diagnose");
  expect(() => parseArguments(args, command)).toThrow(message);
});

test("--version is the package's", async () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect((await mixcheck(["--version"])).stdout).toBe(`${version}\n`);
});

test.each(["fit", "diagnose", "quadrature"])(
  "the help and the manual have every flag of %s",
  async (name) => {
    const { status, stdout } = await mixcheck([name, "--help"]);
    expect(status).toBe(0);
    expect(stdout).toContain(`Examples\n  mixcheck ${name} `);
    const manual = ["command", "files"]
      .map((page) => readFileSync(`docs/${page}.md`, "utf8"))
      .join("");
    const { flags } = await load(name);
    for (const entry of Object.values(flags).flatMap(Object.entries)) {
      expect(stdout).toContain(`  ${spellingOf(...entry)} `);
      expect(manual).toContain(`\`${spellingOf(...entry)}`);
    }
  },
);
