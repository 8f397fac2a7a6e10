// The apps' manifests, against their makers' own schema and types. These need Node, but no browser.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test } from "node:test";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { BINARIES } from "./support/programs.js";

const MODULES = join(import.meta.dirname, "node_modules");
const DESK = "https://desk.example/prod";
const APP = "11111111-2222-3333-4444-55555555555A";

function manifest(...args) {
  const options = { env: {}, stdio: "pipe" };
  return JSON.parse(execFileSync(resolve(BINARIES, "frontdesk"), ["manifest", ...args], options));
}

test("Slack's types take the manifest, with an address and for Socket Mode", (t) => {
  const folder = mkdtempSync(join(tmpdir(), "frontdesk-manifest-"));
  t.after(() => rmSync(folder, { recursive: true }));
  function errors(...manifests) {
    const types = join(MODULES, "@slack/web-api/dist/types/request/manifest.js");
    const source = `const all: import("${types}").Manifest[] = ${JSON.stringify(manifests)};`;
    writeFileSync(join(folder, "check.ts"), source);
    const args = ["--noEmit", "--skipLibCheck", "check.ts"];
    return spawnSync(join(MODULES, ".bin/tsc"), args, { cwd: folder, encoding: "utf8" }).stdout;
  }
  const [socket, deployed] = [manifest("slack"), manifest("slack", "--url", DESK)];

  assert.equal(errors(socket, deployed), "");
  assert.match(errors({ ...socket, oauth_config: { scopes: { bot: ["im:all"] } } }), /im:all/);
  assert.equal(socket.settings.socket_mode_enabled, true);
  assert.equal(deployed.settings.interactivity.request_url, `${DESK}/channels/slack`);
});

test("Microsoft's schema takes the manifest, and its icons have their sizes", () => {
  const teams = manifest("teams", "--url", DESK, "--app-id", APP);
  const folder = `@microsoft/app-manifest/build/json-schemas/teams/v${teams.manifestVersion}`;
  const schema = JSON.parse(readFileSync(join(MODULES, folder, "MicrosoftTeams.schema.json")));
  const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);

  assert.ok(validate(teams), JSON.stringify(validate.errors));
  assert.ok(!validate({ ...teams, id: "no GUID" }));
  for (const [icon, side] of Object.entries({ color: 192, outline: 32 })) {
    const png = readFileSync(join(import.meta.dirname, "../../infra/teams", teams.icons[icon]));
    assert.deepEqual([png.readUInt32BE(16), png.readUInt32BE(20)], [side, side]);
  }
});

test("an address or an id that the services would refuse is named", () => {
  assert.throws(() => manifest("slack", "--url", "localhost:8080"), /public https address/);
  assert.throws(() => manifest("teams", "--url", DESK, "--app-id", "desk"), /GUID/);
});
