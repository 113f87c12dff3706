// What the site's pages and decks do when they open.

// The theme is the system's, until the reader chooses. A browser may refuse to remember that.
function applyTheme(choice = null) {
  let theme = choice;
  try {
    if (choice) localStorage.setItem("sa-mst-theme", choice);
    theme = localStorage.getItem("sa-mst-theme");
  } catch {
    // the choice then lasts for this page
  }
  const dark = theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  document.body.classList.toggle("theme-dark", dark);
  document.documentElement.style.colorScheme = dark ? "dark" : "light";
}

const switchTheme = () => applyTheme(document.body.classList.contains("theme-dark") ? "light" : "dark");

function openPage() {
  const menu = document.querySelector(".sa-menu");
  const open = (on) => menu.setAttribute("aria-expanded", on);
  menu.onclick = () => open(menu.getAttribute("aria-expanded") !== "true");
  document.querySelector(".sa-contents").onclick = () => open(false);
  addEventListener("keydown", (event) => event.key === "Escape" && open(false));
  document.querySelector(".sa-theme").onclick = switchTheme;
  document.querySelectorAll(".sa-output > .sa-figure").forEach(legible);
  document.querySelectorAll(".sa-recorded").forEach(bringToLife);
}

// A deck loads only what this slide and the next one show.
function openDeck(home) {
  const root = document.querySelector(".sa-deck");
  root.querySelectorAll(".sa-output > .sa-figure").forEach(legible);
  root.addEventListener("sa-shown", ({ target }) => {
    for (const slide of [target, target.nextElementSibling]) {
      slide.querySelectorAll(".sa-recorded").forEach(bringToLife);
      for (const image of slide.querySelectorAll("img")) image.loading = "eager";
    }
  });
  new Deck(root, home);
  button(root.querySelector(".sa-bar"), "sa-theme", "Switch between light and dark", "◐", switchTheme);
}
