// The console: keeps the admin token, and asks the server for its overview every two seconds.
import { showOverview } from "./overview.js";
import { element } from "./text.js";

const TOKEN_KEY = "headwater.v1.admin-token";
const POLL_MILLIS = 2_000;
const TIMEOUT_MILLIS = 10_000;

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const field = /** @type {HTMLInputElement} */ (element("token"));
let token = "";
/** @type {ReturnType<typeof setTimeout> | undefined} */
let timer;

element("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  useToken(field.value.trim());
  field.value = "";
});
element("sign-out").addEventListener("click", () => useToken(""));
element("export").addEventListener("click", () => exportViewings().catch((error) => showError(error.message)));
addEventListener("hashchange", () => useToken(tokenInLink() ?? token));
useToken(tokenInLink() ?? withStorage((storage) => storage.getItem(TOKEN_KEY)) ?? "");

/** Reads a token from the URL's fragment, which no server sees, and removes it so that it stays out of the history. */
function tokenInLink() {
  const encoded = /^#token=(.+)/.exec(location.hash)?.[1];
  if (encoded) {
    history.replaceState(null, "", location.pathname);
  }
  return encoded?.replace(/%[2-7][0-9a-f]/gi, decodeURIComponent);
}

/** @param {string} next empty to sign out */
function useToken(next) {
  token = next;
  withStorage((storage) => storage.setItem(TOKEN_KEY, token));
  clearTimeout(timer);
  showError("");
  element("sign-in").hidden = token !== "";
  if (token) {
    poll(token);
  } else {
    main.hidden = element("export").hidden = element("sign-out").hidden = true;
    element("about").textContent = "";
    field.focus();
  }
}

/** @param {string} polledWith the current token; a response that comes after it has changed is dropped */
async function poll(polledWith) {
  try {
    const overview = await (await callApi("overview", AbortSignal.timeout(TIMEOUT_MILLIS))).json();
    if (polledWith === token) {
      main.hidden = element("export").hidden = element("sign-out").hidden = false;
      showOverview(overview);
      if (main.classList.contains("stale")) {
        showError("");
      }
      main.classList.remove("stale");
    }
  } catch (error) {
    main.classList.add("stale");
    showError(/** @type {Error} */ (error).message);
  }
  if (polledWith === token) {
    clearTimeout(timer);
    timer = setTimeout(poll, POLL_MILLIS, token);
  }
}

/**
 * @param {string} route
 * @param {AbortSignal} [signal]
 */
async function callApi(route, signal) {
  const headers = { Authorization: `Bearer ${token.replace(/[^!-~]/g, "?")}` };
  const response = await fetch(`api/v1/${route}`, { headers, signal, cache: "no-store" }).catch(() => {
    throw new Error("The server does not answer. The console keeps trying.");
  });
  if (response.status === 401) {
    useToken("");
    throw new Error("That is not this server's admin token.");
  }
  if (!response.ok) {
    const problem = await response.json().catch(() => ({}));
    throw new Error(`The server answers ${response.status}${problem.detail ? `: ${problem.detail}` : ""}.`);
  }
  return response;
}

async function exportViewings() {
  showError("");
  const href = URL.createObjectURL(await (await callApi("viewings.csv")).blob());
  Object.assign(document.createElement("a"), { href, download: "viewings.csv" }).click();
  URL.revokeObjectURL(href);
}

/** @param {string} text */
function showError(text) {
  element("fault").textContent = text;
  element("fault").hidden = !text;
}

/**
 * Uses session storage if the browser allows it. If not, the token lasts only as long as the page.
 * @template T
 * @param {(storage: Storage) => T} use
 */
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}
