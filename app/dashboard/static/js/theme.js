// A classic script, so that the chosen theme is in place before the first paint.
try {
  document.documentElement.dataset.theme = localStorage.getItem("bidpack.theme") ?? "";
} catch {
  // Storage is blocked: the system's theme applies.
}
