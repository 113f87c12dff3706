// The site's search box. It finds sections by words or symbols, in an index that the build wrote.

const SPELLED = { ell: "ℓ", gamma: "γ", delta: "δ", epsilon: "ε", eps: "ε", kappa: "κ", phi: "φ" };
const MOST_RESULTS = 12;

// Normalises text for matching: it becomes lower case, and T₀, T_0 and T0 become the same.
const simplified = (text) => text.toLowerCase().replace(/[₀-₉]/g, (digit) => digit.normalize("NFKC")).replaceAll("_", "");

// A word of the query matches the start of a word. A short one, such as "a" or "tw", must be whole.
function patternFor(word) {
  const escaped = simplified(word).replace(/[^\p{L}\p{N}]/gu, (sign) => `\\u{${sign.codePointAt(0).toString(16)}}`);
  const body = Object.hasOwn(SPELLED, escaped) ? `(?:${SPELLED[escaped]}|${escaped}(?![a-z]))` : escaped;
  const latin = /^[a-z0-9]/.test(escaped);
  return new RegExp(`${latin ? "(?<![a-z0-9])" : ""}${body}${latin && escaped.length < 3 ? "(?![a-z0-9])" : ""}`, "gu");
}

function findSections(query) {
  const patterns = query.replaceAll("\\", "").split(/\s+/).filter(simplified).map(patternFor);
  const scored = window.searchIndex.map((entry) => {
    const [heading, text] = [simplified(entry.heading), simplified(entry.text)];
    const scores = patterns.map((pattern) => 5 * (heading.match(pattern)?.length ?? 0) + Math.sqrt(text.match(pattern)?.length ?? 0));
    const defines = ["notation", "glossary"].includes(heading);
    return { entry, score: Math.min(...scores) * (defines ? 3 : 1) };
  });
  const found = scored.filter(({ score }) => patterns.length && score).sort((one, other) => other.score - one.score);
  return found.map(({ entry }) => {
    const words = entry.text.split(" ");
    const first = Math.max(words.findIndex((word) => simplified(word).match(patterns[0])) - 6, 0);
    return { ...entry, excerpt: `${first ? "… " : ""}${words.slice(first, first + 20).join(" ")} …` };
  });
}

function offerSearch(form) {
  const [input, results] = [form.querySelector("input"), form.querySelector(".sa-results")];
  let loading = null;
  const load = () => (loading ??= new Promise((resolve) => {
    Object.assign(html(document.head, "script"), { onload: resolve, onerror: resolve, src: "assets/search.js" });
  }));
  async function update() {
    await load();
    const found = window.searchIndex ? findSections(input.value) : [];
    results.replaceChildren();
    results.hidden = !input.value.trim();
    const nothing = window.searchIndex ? "No section matches. Try one word, or a symbol such as ell or t_w." : "The index did not load. Copy the whole site again.";
    html(results, "p", { role: "status" }, found.length ? `${found.length} ${found.length === 1 ? "section" : "sections"}` : nothing);
    for (const { chapter, heading, href, excerpt } of found.slice(0, MOST_RESULTS)) {
      const link = html(results, "a", { href });
      html(link, "b", {}, heading === chapter ? chapter : `${chapter} › ${heading}`);
      formula(link, excerpt);
    }
  }
  input.oninput = input.onfocus = update;
  form.onsubmit = async (event) => {
    event.preventDefault();
    await update();
    results.querySelector("a")?.click();
  };
  form.onkeydown = (event) => {
    const stops = [input, ...results.querySelectorAll("a")];
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") results.hidden = true;
    if (!by) return;
    event.preventDefault();
    stops[stops.indexOf(event.target) + by]?.focus();
  };
  addEventListener("click", ({ target }) => target !== input && (results.hidden = true));
}
