// Sets the theme before the first paint, so that a dark page never flashes white.
{
  let theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  try {
    theme = localStorage.getItem("jplse-theme") ?? theme;
  } catch {
    // Storage is switched off: follow the system.
  }
  document.documentElement.dataset.theme = theme;
}
