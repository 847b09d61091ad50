// What the dashboard and the bidder's page share: the theme, the skip link, and files dropped on the page.

import { keep } from "./storage.js";
import { iconButton } from "./ui/buttons.js";

export const main = document.getElementById("page");

function switchTheme() {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const chosen = (root.dataset.theme || system) === "dark" ? "light" : "dark";
  root.dataset.theme = chosen === system ? "" : chosen;
  keep("localStorage", "theme", root.dataset.theme);
}

document.getElementById("tools").append(iconButton("theme", "Switch between light and dark", switchTheme));
document.getElementById("skip").addEventListener("click", () => main.focus());

// A file dropped beside its target would replace the dashboard, so the page's one target takes it.
addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length || event.target.matches?.("input[type=file]")) return;
  event.preventDefault();
  const input = !document.querySelector("dialog") && main.querySelector("input[data-drop]");
  if (!input) return;
  input.files = event.dataTransfer.files;
  input.dispatchEvent(new Event("change"));
});
