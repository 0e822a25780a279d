// Presses the button whose aria-keyshortcuts names the key.

document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target.matches("input")) return;
  const button = [...document.querySelectorAll("[aria-keyshortcuts]")].find(
    (each) => each.getAttribute("aria-keyshortcuts").toLowerCase() === event.key.toLowerCase(),
  );
  if (!button) return;
  event.preventDefault();
  // A key that is held down counts once.
  if (!event.repeat) button.click();
});
