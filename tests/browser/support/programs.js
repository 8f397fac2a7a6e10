// Starts the real programs on free ports and empty folders.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, readdir, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";

export const BINARIES = process.env.FRONTDESK_TEST_BINARIES ?? "target/debug";

/** As the page names them. */
const STAFF = { "local-staff": "Chi Nguyễn", "local-staff-2": "Bình Trần" };

/** Inherits no variable, so that no setting or credential of the developer's reaches the program. */
export async function start(name, args, cwd, env = {}) {
  const child = spawn(resolve(BINARIES, name), args, { cwd, env });
  process.once("exit", () => child.kill());
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  const closed = once(child, "close");
  const firstLine = await Promise.race([
    once(createInterface(child.stdout), "line").then(([line]) => line),
    closed.then(() => null),
  ]);
  assert.ok(firstLine, `${name} did not start:\n${log}`);
  return { firstLine, stop: () => (child.kill("SIGKILL"), closed) };
}

/**
 * @param {object} [options]
 * @param {boolean} [options.scripted] Use the loopback Bedrock in place of the offline model.
 * @param {Record<string, string>} [options.documents] In place of the sample company's.
 * @param {string} [options.config] The text of `frontdesk.toml`.
 * @param {Record<string, string>} [options.variables]
 */
export async function startDesk({ scripted = false, documents, config, variables } = {}) {
  const folder = await mkdtemp(join(tmpdir(), "frontdesk-browser-"));
  const args = ["serve", "--port", "0", "--data", "data", "--embeddings", "none"];
  const env = { AWS_EC2_METADATA_DISABLED: "true", FRONTDESK_TURNS_PER_MINUTE: "1000" };

  const loopback = scripted ? await start("frontdesk-loopback", [], folder) : null;
  const bedrock = loopback && JSON.parse(loopback.firstLine).bedrock;
  if (bedrock) {
    args.push("--model", "bedrock");
    Object.assign(env, {
      AWS_ENDPOINT_URL: bedrock,
      AWS_ENDPOINT_URL_BEDROCK_RUNTIME: bedrock,
      AWS_REGION: "us-east-1",
      AWS_ACCESS_KEY_ID: "test",
      AWS_SECRET_ACCESS_KEY: "test",
    });
  }
  if (documents) {
    const docs = await mkdtemp(join(folder, "docs-"));
    for (const [name, text] of Object.entries(documents)) await writeFile(join(docs, name), text);
    args.push("--docs", docs);
  }
  if (config) {
    await writeFile(join(folder, "desk.toml"), config);
    args.push("--config", "desk.toml");
  }
  const desk = await start("frontdesk", args, folder, { ...env, ...variables });
  const url = /http:\/\/127\.0\.0\.1:\d+/.exec(desk.firstLine)[0];

  const steer = async (method, path, body) => {
    const response = await request(method, bedrock + path, body);
    assert.ok(response.ok, `${path}: ${response.status}`);
  };
  if (bedrock && config) await steer("POST", "/_config", config);
  const call = (method, path, body, user = "local", headers = {}) => {
    const name = STAFF[user] && Buffer.from(STAFF[user]).toString("latin1");
    const staff = name && { "X-User-Groups": "staff", "X-User-Name": name };
    return request(method, url + path, body, { "X-User-Id": user, ...staff, ...headers });
  };
  const json = async (...args) => {
    const response = await call(...args);
    const text = await response.text();
    assert.ok(response.ok, `${args[1]}: ${text}`);
    return text && JSON.parse(text);
  };
  return {
    url,
    call,
    json,
    items: async (path, user) => (await json("GET", path, undefined, user)).items,
    chat: (body, user) => json("POST", "/v1/chat", body, user),
    /** Staff open a ticket, by default for the employee. Gives its id. */
    async openTicket(content, fields = {}) {
      const body = { content, user_id: "local", team: "it", ...fields };
      return (await json("POST", "/v1/tickets", body, "local-staff")).ticket_id;
    },
    ticket: (id, user = "local-staff") => json("GET", `/v1/tickets/${id}`, undefined, user),
    work: (id, body, user = "local-staff") => json("PATCH", `/v1/tickets/${id}`, body, user),
    /** Erases the employee's data, so that the next test starts with none. */
    reset: () => json("DELETE", "/v1/me"),
    model: {
      script: (...replies) => steer("POST", "/_script", replies),
      hold: (agent) => steer("POST", "/_hold", { agent }),
      release: () => steer("DELETE", "/_hold"),
    },
    async mails() {
      const mail = join(folder, "data", "mail");
      const names = (await readdir(mail).catch(() => [])).filter((name) => name.endsWith(".eml"));
      return Promise.all(names.map((name) => readFile(join(mail, name), "utf8")));
    },
    async stop() {
      await Promise.all([desk.stop(), loopback?.stop()]);
      await rm(folder, { recursive: true });
    },
  };
}

function request(method, url, body, headers = {}) {
  const all = { ...headers, "Content-Type": "application/json" };
  return fetch(url, { method, headers: all, body: JSON.stringify(body) });
}
