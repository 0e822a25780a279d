// Sends forms without a page load and swaps in the page that comes back.
// The server alone knows the state, so a failure simply leaves the old page standing.

const PATIENCE_MS = 15000;
const WITHOUT_REDIRECT = { Prefer: "return=representation" };
const OFFLINE = "Reelpick can’t be reached just now. Your place is kept.";

const trouble = document.getElementById("trouble");
const announcer = document.getElementById("announcer");
let shownPath = location.pathname;
let busy = false;
let retry = null;

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || form.enctype === "multipart/form-data") return;
  event.preventDefault();
  const button = event.submitter;
  const address = new URL(button?.getAttribute("formaction") ?? form.action, location.href);
  send(address, new URLSearchParams(new FormData(form)), button);
});

// The later clicks of a double click would land on whatever has taken the button's place.
document.addEventListener("click", (event) => {
  if (event.detail > 1 && event.target.closest("button")) event.preventDefault();
});

trouble.querySelector("button").addEventListener("click", () => retry());

addEventListener("popstate", () => {
  if (location.pathname !== shownPath) location.reload();
});

// A page that the browser kept in memory may show a pair that has been answered since.
addEventListener("pageshow", (event) => {
  if (event.persisted && document.getElementById("act")) location.reload();
});

async function send(address, body, button) {
  if (busy) return;
  busy = true;
  button?.classList.add("pressed");
  retry = () => send(address, body, button);
  try {
    const response = await fetch(address, { method: "POST", headers: WITHOUT_REDIRECT, body, signal: AbortSignal.timeout(PATIENCE_MS) });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (response.status === 429 || response.status >= 500 || !page.getElementById("content")) {
      complain(page.querySelector("[data-message]")?.textContent ?? OFFLINE);
    } else {
      const path = response.redirected ? new URL(response.url).pathname : response.headers.get("Content-Location");
      if (path) moveTo(path);
      show(page, address.hash.slice(1), button?.dataset.done);
    }
  } catch {
    complain(OFFLINE);
  } finally {
    busy = false;
    button?.classList.remove("pressed");
  }
}

function moveTo(path) {
  history[path === location.pathname ? "replaceState" : "pushState"](null, "", path);
  shownPath = path;
}

function show(page, spotId, done) {
  const main = page.getElementById("content");
  const wasPicking = document.querySelector("main.pick");
  const notice = main.querySelector("[data-notice]")?.textContent;
  const scrolled = scrollY;
  const spotWasAt = document.getElementById(spotId)?.getBoundingClientRect().top;
  const titleWasInSight = document.getElementById("feature")?.getBoundingClientRect().bottom > 0;
  if (spotId) carryOver(page);
  main.classList.toggle("settled", Boolean(spotId));
  main.classList.add("arriving");
  requestAnimationFrame(() => setTimeout(() => main.classList.remove("arriving")));
  document.getElementById("content").replaceWith(main);
  document.querySelector(".masthead [aria-current]")?.removeAttribute("aria-current");
  document.title = page.title;
  trouble.hidden = true;

  const spot = document.getElementById(spotId) ?? main.querySelector("[autofocus]");
  if (spot || (spotId && !notice)) {
    scrollTo(0, scrolled);
    // What lies above may have grown or shrunk. The spot stays under the finger.
    if (spot && scrolled && spotWasAt !== undefined) scrollBy(0, spot.getBoundingClientRect().top - spotWasAt);
    // A top pick with more to say would push its own title out of the window.
    const titleIsAt = main.querySelector("#feature")?.getBoundingClientRect().top;
    if (spotId === "steering" && titleWasInSight && titleIsAt < 0) scrollBy(0, titleIsAt);
    spot?.querySelector("[data-notice]")?.scrollIntoView({ block: "nearest" });
  } else {
    // On a short screen the visitor has scrolled to the cards, and the next pair belongs in the same place.
    const pairTop = wasPicking && main.querySelector(".pair")?.offsetTop;
    scrollTo(0, pairTop && scrolled < main.offsetTop + pairTop ? scrolled : 0);
  }
  (spot ?? main.querySelector("h1")).focus({ preventScroll: !spot || spot.matches(".feature, .steering, [data-movie]") });
  announcer.textContent = [notice ?? done, main.dataset.announce].filter(Boolean).join(" ");
}

// Only a part of the page changes: folds stay open, and the places with a new movie stand out.
function carryOver(page) {
  for (const { id } of document.querySelectorAll("details[id][open]")) page.getElementById(id)?.setAttribute("open", "");
  for (const place of page.querySelectorAll("[data-movie]")) {
    place.classList.toggle("changed", document.getElementById(place.id)?.dataset.movie !== place.dataset.movie);
  }
}

function complain(message) {
  trouble.hidden = false;
  trouble.querySelector("p").textContent = message;
}
