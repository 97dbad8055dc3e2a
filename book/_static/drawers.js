// On a phone the contents open in a drawer, which the theme leaves over the section chosen.
for (const drawer of document.querySelectorAll("dialog[id$='sidebar-modal']")) {
  drawer.addEventListener("click", (event) => {
    if (event.target.closest("a[href^='#']")) drawer.close();
  });
}
