// Keeps a party's page up to date. The server answers 204 until something has happened.

const EVERY_MS = 2000;

async function refresh() {
  const live = document.getElementById("live");
  if (!live || document.hidden) return;
  const response = await fetch(live.dataset.poll, { signal: AbortSignal.timeout(5 * EVERY_MS) });
  if (!live.isConnected) return;
  // This member has been removed, or the party is gone. The invitation shows which.
  if (response.status === 404) return location.replace(live.dataset.invitation);
  if (response.status !== 200) return;
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.getElementById("live");
  if (!fresh || !live.isConnected) return;
  // A form is on its way. This may be the news of that very join, and a reload would lose the first pair.
  if (document.querySelector(".pressed")) return;
  if (live.dataset.seat && !fresh.dataset.seat) return location.replace(live.dataset.invitation);
  // Whoever has joined in another tab needs other forms.
  if (fresh.dataset.seat !== live.dataset.seat) return location.reload();

  document.getElementById("content").classList.add("settled");
  for (const part of document.querySelectorAll("[data-live]")) update(part, page.getElementById(part.id));
  const [news, freshNews] = [document, page].map((each) => each.getElementById("news"));
  if (news.dataset.top !== freshNews.dataset.top) news.replaceWith(freshNews);
  if (fresh.dataset.announce !== live.dataset.announce) {
    document.getElementById("announcer").textContent = `${freshNews.textContent} ${fresh.dataset.announce}`;
  }
  live.replaceWith(fresh);
  document.title = page.title;
}

// Most changes are only someone's progress, which must not take the focus from a reader of the shelf.
function update(part, fresh) {
  if (part.textContent === fresh.textContent) {
    const buttons = fresh.querySelectorAll("[formaction]");
    part.querySelectorAll("[formaction]").forEach((button, at) => button.setAttribute("formaction", buttons[at].getAttribute("formaction")));
    return;
  }
  for (const fold of [fresh, ...fresh.querySelectorAll("details[id]")]) {
    if (document.getElementById(fold.id)?.open) fold.open = true;
  }
  part.replaceWith(fresh);
}

async function poll() {
  await refresh().catch(() => {});
  setTimeout(poll, EVERY_MS);
}

setTimeout(poll, EVERY_MS);
