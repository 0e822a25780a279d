// Small comforts: copying a link, following an island of the map, and clearing away a broken poster.

document.documentElement.dataset.scripted = "";

document.addEventListener("click", (event) => {
  const island = event.target.closest("[data-href]");
  if (island) location.assign(island.dataset.href);
  const button = event.target.closest("[data-copy]");
  if (button) copy(document.getElementById(button.dataset.copy), button);
});

document.addEventListener("error", (event) => event.target.matches?.(".poster") && event.target.remove(), true);

async function copy(field, button) {
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    button.textContent = "Copied";
  } catch {
    // There is no clipboard over plain HTTP, but the link is selected.
    button.textContent = document.execCommand("copy") ? "Copied" : "Copy it by hand";
  }
  document.getElementById("announcer").textContent = button.textContent;
}
