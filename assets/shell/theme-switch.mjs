import { iconButton } from "../base/controls.mjs";
import { widget } from "../base/dash.mjs";
import { switchTheme } from "../base/theme.mjs";

widget("theme", (host) => {
  const label = "Switch between light and dark";
  host.replaceChildren(iconButton("theme", label, switchTheme, { id: "theme-switch" }));
});
