// Sign-in by authorization code with PKCE. Tokens are kept for the tab, and renewed before they expire.

import { t } from "../strings/index.js";
import { ApiError, fetchJson } from "./api.js";
import { LocalStore } from "./storage.js";

/** @import { Oidc } from "../wire.js" */

/**
 * @typedef {object} Tokens
 * @property {string} bearer
 * @property {string} [id]
 * @property {string} [refresh]
 * @property {number} renewAt By this browser's clock, which may differ from the issuer's.
 */

export class OidcIdentity {
  #settings;
  #storage = new LocalStore("sessionStorage", "oidc");
  #home = new URL(".", document.baseURI).href;
  /** @type {Promise<Tokens> | null} */
  #renewal = null;

  /** @param {Oidc} settings */
  constructor(settings) {
    this.#settings = settings;
  }

  /** @returns {Tokens | undefined} */
  get #tokens() {
    return this.#storage.get("tokens");
  }

  get person() {
    const { name, email, email_verified } = claims(this.#tokens?.id);
    return { name, email: String(email_verified) === "false" ? undefined : email };
  }

  get isSignedIn() {
    return this.#tokens !== undefined;
  }

  /** Whether the user chose to sign out, and so must not be sent straight back to the issuer. */
  get hasSignedOut() {
    return this.#storage.get("signedOut") === true;
  }

  /** Leaves for the issuer's sign-in page. */
  async signIn() {
    const { authorization_endpoint } = await this.#discover();
    const { client_id, scopes, audience } = this.#settings;
    const [state, nonce, verifier] = [random(), random(), random()];
    const hash = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(verifier));
    this.#storage.clear();
    this.#storage.set("attempt", { state, nonce, verifier, route: location.hash });
    leaveFor(authorization_endpoint, {
      response_type: "code",
      client_id,
      redirect_uri: this.#home,
      scope: scopes,
      state,
      nonce,
      code_challenge: base64url(new Uint8Array(hash)),
      code_challenge_method: "S256",
      audience,
    });
  }

  /** Finishes the sign-in, if the issuer has just sent the user back. */
  async resume() {
    const answer = new URLSearchParams(location.search);
    if (!answer.has("code") && !answer.has("error")) return;
    const attempt = this.#storage.get("attempt");
    this.#storage.set("attempt", undefined);
    history.replaceState(null, "", this.#home + (attempt?.route ?? ""));
    if (!attempt || answer.get("state") !== attempt.state) throw new Error(t.signInMismatch);
    const code = answer.get("code");
    if (!code) throw new Error(answer.get("error_description") ?? answer.get("error") ?? "");
    const tokens = await this.#grant({
      grant_type: "authorization_code",
      code,
      redirect_uri: this.#home,
      code_verifier: attempt.verifier,
    });
    // The gateway checks the signature. The nonce ties the token to this attempt.
    if (claims(tokens.id).nonce !== attempt.nonce) throw new Error(t.signInMismatch);
    this.#storage.set("tokens", tokens);
  }

  /** @param {boolean} renew */
  async headers(renew) {
    let tokens = this.#tokens;
    if (!tokens || renew || (tokens.refresh && Date.now() >= tokens.renewAt)) {
      // An issuer that rotates refresh tokens takes each only once.
      this.#renewal ??= this.#renew(tokens).finally(() => (this.#renewal = null));
      tokens = await this.#renewal;
    }
    return { Authorization: `Bearer ${tokens.bearer}` };
  }

  async signOut() {
    const { client_id } = this.#settings;
    const tokens = this.#tokens;
    this.#storage.clear();
    this.#storage.set("signedOut", true);
    // The tokens are gone from here even if the issuer cannot be told.
    const issuer = await this.#discover().catch(() => null);
    if (issuer?.revocation_endpoint && tokens?.refresh) {
      const body = new URLSearchParams({ client_id, token: tokens.refresh });
      await fetchJson(issuer.revocation_endpoint, { method: "POST", body }).catch(() => null);
    }
    if (!issuer?.end_session_endpoint) return location.reload();
    leaveFor(issuer.end_session_endpoint, {
      client_id,
      id_token_hint: tokens?.id,
      post_logout_redirect_uri: this.#home,
      // Cognito's name for the same.
      logout_uri: this.#home,
    });
  }

  /** @param {Tokens | undefined} old */
  async #renew(old) {
    try {
      if (old?.refresh) {
        const fresh = await this.#grant({
          grant_type: "refresh_token",
          refresh_token: old.refresh,
        });
        const tokens = { ...fresh, id: fresh.id ?? old.id, refresh: fresh.refresh ?? old.refresh };
        if (this.isSignedIn) this.#storage.set("tokens", tokens);
        return tokens;
      }
    } catch (error) {
      if (error instanceof ApiError && error.isTemporary && error.status !== 401) throw error;
    }
    this.#storage.set("tokens", undefined);
    throw new ApiError(401, t.sessionEnded);
  }

  /**
   * @param {Record<string, string>} grant
   * @returns {Promise<Tokens>}
   */
  async #grant(grant) {
    const { client_id, audience } = this.#settings;
    const body = new URLSearchParams({ ...grant, client_id });
    const answer = await fetchJson((await this.#discover()).token_endpoint, {
      method: "POST",
      body,
    });
    // Cognito puts the user's email in the ID token alone.
    const bearer = audience ? answer.access_token : answer.id_token;
    if (!bearer) throw new Error(t.noToken);
    const { exp, iat } = claims(bearer);
    const seconds = exp - iat || Number(answer.expires_in) || 300;
    const renewAt = Date.now() + seconds * 1000 * 0.8;
    return { bearer, id: answer.id_token, refresh: answer.refresh_token, renewAt };
  }

  #discover() {
    return fetchJson(
      `${this.#settings.issuer.replace(/\/$/, "")}/.well-known/openid-configuration`,
    );
  }
}

/**
 * @param {string} endpoint
 * @param {Record<string, string | null | undefined>} query
 */
function leaveFor(endpoint, query) {
  const url = new URL(endpoint);
  for (const [name, value] of Object.entries(query)) if (value) url.searchParams.set(name, value);
  location.assign(url);
}

/**
 * A token's claims, unverified, or none if it is not a JWT.
 * @param {string} [token]
 * @returns {Record<string, any>}
 */
function claims(token = "") {
  try {
    const binary = atob(token.split(".")[1].replaceAll("-", "+").replaceAll("_", "/"));
    return JSON.parse(new TextDecoder().decode(Uint8Array.from(binary, (c) => c.charCodeAt(0))));
  } catch {
    return {};
  }
}

function random() {
  return base64url(crypto.getRandomValues(new Uint8Array(32)));
}

/** @param {Uint8Array} bytes */
function base64url(bytes) {
  const base64 = btoa(String.fromCharCode(...bytes));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}
