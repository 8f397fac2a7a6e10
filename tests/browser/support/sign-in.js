// A loopback OpenID issuer, and a gateway that stands where API Gateway does when deployed: it
// serves the desk below `/stage`, verifies bearer tokens, and tells the desk who is calling.

import { createHash, generateKeyPairSync, randomUUID, sign, verify } from "node:crypto";
import { buffer, text } from "node:stream/consumers";
import { listen } from "./server.js";

const CLIENT = "frontdesk-page";
const STAGE = "/stage";
const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });

function json(status, body) {
  const headers = { "Content-Type": "application/json", "Access-Control-Allow-Origin": "*" };
  return [status, headers, JSON.stringify(body)];
}

function jwt(claims) {
  const encode = (part) => Buffer.from(JSON.stringify(part)).toString("base64url");
  const signed = `${encode({ alg: "RS256" })}.${encode(claims)}`;
  return `${signed}.${sign("sha256", Buffer.from(signed), privateKey).toString("base64url")}`;
}

function verified(authorization = "") {
  const [head, body, signature = ""] = authorization.replace("Bearer ", "").split(".");
  const signed = Buffer.from(`${head}.${body}`);
  const isOurs = verify("sha256", signed, publicKey, Buffer.from(signature, "base64url"));
  return isOurs ? JSON.parse(Buffer.from(body, "base64url")) : null;
}

/** As with Cognito, the endpoints are on another origin than the issuer. It signs anyone in at once. */
export async function startSignIn(test, desk, { user, audience = null }) {
  const codes = new Map();
  const refreshTokens = new Set();
  const issuer = {
    /** The type of each grant that was honoured, and each sign-out. */
    log: [],
    refreshTokens,
    /** Tokens of an earlier generation are refused, as expired ones would be. */
    generation: 0,
    /** Replaces parameters of the answer, or claims of the token. */
    tamper: {},
  };

  function tokens(grant, nonce) {
    const iat = Math.floor(Date.now() / 1000);
    const claims = { ...user, iat, exp: iat + 3600, generation: issuer.generation };
    const refresh_token = randomUUID();
    refreshTokens.add(refresh_token);
    issuer.log.push(grant);
    const id_token = jwt({ ...claims, aud: CLIENT, nonce, ...issuer.tamper.claims });
    const access_token = audience ? jwt({ ...claims, aud: audience }) : "opaque";
    return json(200, { id_token, access_token, refresh_token, expires_in: 3600 });
  }

  const hosted = await listen(test, async ({ pathname, searchParams }, request) => {
    const given = Object.fromEntries([
      ...searchParams,
      ...new URLSearchParams(await text(request)),
    ]);
    if (given.client_id !== CLIENT) return json(400, { error: "invalid_client" });
    if (pathname === "/authorize") {
      const { response_type, code_challenge_method, redirect_uri, state } = given;
      const isProper = response_type === "code" && code_challenge_method === "S256";
      if (!isProper || redirect_uri !== home || (given.audience ?? null) !== audience) {
        return json(400, { error: "invalid_request" });
      }
      const code = randomUUID();
      codes.set(code, given);
      const answer = new URLSearchParams({ code, state, ...issuer.tamper.answer });
      return [302, { Location: `${home}?${answer}` }];
    }
    if (pathname === "/revoke") return json(refreshTokens.delete(given.token) ? 200 : 400, {});
    if (pathname === "/logout")
      return (issuer.log.push("logout"), [302, { Location: given.logout_uri }]);
    if (refreshTokens.delete(given.refresh_token)) return tokens(given.grant_type);
    const asked = codes.get(given.code);
    codes.delete(given.code);
    const challenge = createHash("sha256")
      .update(given.code_verifier ?? "")
      .digest("base64url");
    const isProven = asked?.code_challenge === challenge && given.redirect_uri === home;
    return isProven ? tokens(given.grant_type, asked.nonce) : json(400, { error: "invalid_grant" });
  });

  const discovery = await listen(test, async ({ pathname }) => {
    if (pathname !== "/pool/.well-known/openid-configuration") return json(404, {});
    return json(200, {
      authorization_endpoint: `${hosted}/authorize`,
      token_endpoint: `${hosted}/token`,
      revocation_endpoint: `${hosted}/revoke`,
      end_session_endpoint: `${hosted}/logout`,
    });
  });

  const gateway = await listen(test, async ({ pathname, search }, request) => {
    if (!pathname.startsWith(`${STAGE}/`)) return json(404, { message: "Not Found" });
    const path = pathname.slice(STAGE.length);
    // The local program has no sign-in, so its settings and its policy are given the issuer here.
    if (path === "/config.json") {
      const oidc = { issuer: `${discovery}/pool`, client_id: CLIENT, scopes: "openid", audience };
      return json(200, { company: "Acme", oidc });
    }
    const passed = ["content-type", "idempotency-key"].filter((name) => request.headers[name]);
    const headers = Object.fromEntries(passed.map((name) => [name, request.headers[name]]));
    if (path.startsWith("/v1/")) {
      const claims = verified(request.headers.authorization);
      const isValid =
        claims?.aud === (audience ?? CLIENT) && claims.generation === issuer.generation;
      if (!isValid) return json(401, { message: "Unauthorized" });
      Object.assign(headers, { "X-User-Id": claims.sub, "X-User-Groups": claims.groups ?? "" });
    }
    // `fetch` would unpack the answer, and leave its header saying that it is packed.
    headers["accept-encoding"] = "identity";
    const body = request.method === "GET" ? undefined : await buffer(request);
    const response = await fetch(desk.url + path + search, {
      method: request.method,
      headers,
      body,
    });
    const answer = Object.fromEntries(response.headers);
    if (path === "/") answer["content-security-policy"] += ` ${discovery} ${hosted}`;
    return [response.status, answer, Buffer.from(await response.arrayBuffer())];
  });

  const home = `${gateway}${STAGE}/`;
  return { issuer, url: home, origins: [discovery, hosted] };
}
