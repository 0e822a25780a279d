// Shows search results while the visitor types. If that fails, the form still works as a form.

const PAUSE_MS = 180;
let timer;
let inFlight;

document.addEventListener("input", (event) => {
  const form = event.target.closest(".finder");
  if (!form) return;
  clearTimeout(timer);
  inFlight?.abort();
  timer = setTimeout(() => search(form).catch(() => {}), PAUSE_MS);
});

async function search(form) {
  inFlight = new AbortController();
  const address = `${form.action}?${new URLSearchParams(new FormData(form))}`;
  const response = await fetch(address, { signal: inFlight.signal });
  if (!response.ok) return;
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const results = "main > :not(header)";
  for (const old of document.querySelectorAll(results)) old.remove();
  document.querySelector("main").append(...page.querySelectorAll(results));
  document.title = page.title;
  document.getElementById("announcer").textContent = page.querySelector("main").dataset.announce;
  history.replaceState(null, "", address);
}
