// Presses the button whose aria-keyshortcuts names the key.

document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target.matches("input")) return;
  const pressed = event.shiftKey ? `Shift+${event.key}` : event.key;
  const button = document.querySelector(`[aria-keyshortcuts="${CSS.escape(pressed)}"]`);
  if (!button) return;
  event.preventDefault();
  // A key that is held down counts once.
  if (!event.repeat) button.click();
});
