/** An open menu has the focus on its chosen option. Typing there should still search. */
document.addEventListener(
  "keydown",
  ({ key, target, ctrlKey, metaKey }) => {
    if (key?.length !== 1 || key === " " || ctrlKey || metaKey) return;
    target.closest?.(".dash-dropdown-content")?.querySelector("input[type=search]")?.focus();
  },
  { capture: true },
);
