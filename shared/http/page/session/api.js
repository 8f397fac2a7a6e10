// Calls the desk's API as the signed-in user. Every URL is relative, so a stage prefix is kept.

import { t } from "../strings/index.js";

/** @import { Identity } from "./identity.js" */

/**
 * @typedef {object} Options
 * @property {Record<string, string | number | null | undefined>} [query]
 * @property {unknown} [body] Sent as JSON, unless it is a `Blob`.
 * @property {Record<string, string>} [headers]
 * @property {AbortSignal} [signal]
 * @property {boolean} [isFile] The answer is wanted as a `Blob`.
 */

/** Longer than the longest poll, so that only a dead connection reaches it. */
const TIMEOUT = 35_000;
/** Enough for the largest attachment on a poor mobile connection. */
const FILE_TIMEOUT = 600_000;

export class ApiError extends Error {
  /**
   * @param {number} status 0 if no answer arrived.
   * @param {string} detail
   * @param {number} [retryAfter] In milliseconds.
   */
  constructor(status, detail, retryAfter = 0) {
    super(detail);
    this.status = status;
    this.retryAfter = retryAfter;
  }

  /** Whether the same request may succeed later. After a 401 it does, once the user has signed in. */
  get isTemporary() {
    return [0, 401, 408, 429].includes(this.status) || this.status >= 500;
  }
}

/**
 * @param {unknown} error
 * @param {number} status
 */
export function hasStatus(error, status) {
  return error instanceof ApiError && error.status === status;
}

/**
 * What to tell the user about an error.
 * @param {unknown} error
 */
export function explain(error) {
  if (hasStatus(error, 0)) return t.unreachable;
  const detail = error instanceof Error ? error.message : "";
  return detail ? t.failedBecause(detail) : t.failed;
}

/**
 * Fetches JSON, from the desk, its bucket or the issuer. Every failure is an `ApiError`.
 * @param {string | URL} url
 * @param {RequestInit & { isFile?: boolean }} [init]
 * @returns {Promise<any>} Null if the answer is empty.
 */
export async function fetchJson(url, { isFile, ...init } = {}) {
  const timeout = isFile || init.body instanceof Blob ? FILE_TIMEOUT : TIMEOUT;
  const signals = [AbortSignal.timeout(timeout), ...(init.signal ? [init.signal] : [])];
  let response, body;
  try {
    response = await fetch(url, { ...init, signal: AbortSignal.any(signals) });
    if (isFile && response.ok) return await response.blob();
    const text = await response.text();
    const isJson = response.headers.get("content-type")?.includes("json");
    // A success that is not JSON comes from something in between, such as a Wi-Fi login page.
    body = text && (response.ok || isJson) ? JSON.parse(text) : null;
  } catch {
    throw new ApiError(0, "no answer");
  }
  if (response.ok) return body;
  const detail = body?.detail ?? body?.error_description ?? body?.error ?? body?.message;
  const retryAfter = Number(response.headers.get("retry-after")) * 1000 || 0;
  throw new ApiError(response.status, String(detail ?? `HTTP ${response.status}`), retryAfter);
}

export class Api {
  #identity;
  #onSignedOut;

  /**
   * @param {Identity} identity
   * @param {() => void} onSignedOut Called when even a renewed token is refused.
   */
  constructor(identity, onSignedOut) {
    this.#identity = identity;
    this.#onSignedOut = onSignedOut;
  }

  /**
   * @param {string} path Below `v1/`.
   * @param {Options["query"]} [query]
   * @param {AbortSignal} [signal]
   */
  get(path, query, signal) {
    return this.send("GET", path, { query, signal });
  }

  /**
   * @param {string} path Below `v1/`.
   * @param {Options["query"]} [query]
   * @returns {Promise<Blob>}
   */
  file(path, query) {
    return this.send("GET", path, { query, isFile: true });
  }

  /**
   * @param {string} method
   * @param {string} path Below `v1/`.
   * @param {Options} [options]
   */
  async send(method, path, { query = {}, body, headers = {}, signal, isFile } = {}) {
    const url = new URL(`v1/${path}`, document.baseURI);
    for (const [name, value] of Object.entries(query)) {
      if (value !== null && value !== undefined) url.searchParams.set(name, String(value));
    }
    const sent = body instanceof Blob ? body : JSON.stringify(body);
    if (typeof sent === "string") headers = { ...headers, "Content-Type": "application/json" };
    for (let renew = false; ; renew = true) {
      try {
        const all = { ...headers, ...(await this.#identity.headers(renew)) };
        return await fetchJson(url, { method, headers: all, body: sent, signal, isFile });
      } catch (error) {
        if (!hasStatus(error, 401)) throw error;
        if (!renew) continue;
        this.#onSignedOut();
        throw error;
      }
    }
  }
}
