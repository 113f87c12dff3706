// Cues: links such as #set:a=3, which set a panel. This file is the same in every medium.
//
// A `holder` is the element with a cell's output. Each panel in it, live or recorded, offers
// `applyCue(text, play)`, which resolves once the picture is there, and `expectCues(texts)`.
// The shorter name `cue` cannot be used, because WebKit gives every element a property of that name.

const SHORT_PARAGRAPH = 330; // characters, or about three lines above a picture

const cueOf = (link) => link.hash.slice("#set:".length);
const panelsIn = (holder) => [...holder.querySelectorAll(".sa-panel")].filter((panel) => panel.applyCue && !panel.querySelector(".sa-panel"));

// Applies the part of a cue that needs no Python: what is on show, and the player's moment.
function applyView(panel, view, play) {
  const parts = view.show ?? panel.closest("[data-show]")?.dataset.show.split(" ") ?? ["all"];
  if (panel.matches(".sa-explorer")) {
    panel.classList.toggle("sa-focus", !parts.includes("all"));
    for (const part of ["rows", "strip"]) panel.classList.toggle(`sa-with-${part}`, parts.includes(part));
    for (const control of panel.querySelector(".sa-controls").children) {
      control.classList.toggle("sa-wanted", parts.some((name) => control.classList.contains(`sa-control-${name}`)));
    }
  }
  panel.querySelector(".sa-player")?.player?.aim(view, play);
}

// Marks the cue that is on show. The mark goes as soon as the reader changes the picture.
function markCue(holder, link) {
  holder.onShow?.removeAttribute("aria-current");
  holder.onShow = link;
  link?.setAttribute("aria-current", "true");
  holder.querySelector(".sa-cue-bar")?.classList.toggle("sa-stale", !link);
  holder.unmark ??= ({ target, key }) => {
    const ignored = ["Tab", "Shift", "PageDown", "PageUp"].includes(key);
    if (!ignored && target.closest(".sa-controls, .sa-seeds, .sa-puzzle")) markCue(holder, null);
  };
  for (const type of ["pointerdown", "keydown", "change"]) holder.addEventListener(type, holder.unmark, true);
}

// Without a link, the panels return to their opening picture.
function setCue(holder, link, play = true) {
  markCue(holder, link);
  return Promise.all(panelsIn(holder).map((panel) => panel.applyCue(link ? cueOf(link) : "", play)));
}

const blockOf = (link) => link.closest("p, li, td, summary, h1, h2, h3, h4") ?? link.parentNode;

// The words to read with the picture: the link's paragraph if it is short, or else its sentence.
function sentenceOf(link) {
  const block = blockOf(link);
  const range = document.createRange();
  range.selectNodeContents(block);
  if (block.textContent.length <= SHORT_PARAGRAPH) return range;
  const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const node = walker.currentNode;
    if (link.contains(node) || node.parentNode.closest("math, mjx-container, code")) continue;
    const ends = [...node.data.matchAll(/[.?!](\s+|$)/g)].map((end) => end.index + end[0].length);
    if (!ends.length) continue;
    if (link.compareDocumentPosition(node) & node.DOCUMENT_POSITION_PRECEDING) {
      range.setStart(node, ends.at(-1));
    } else {
      range.setEnd(node, ends[0]);
      break;
    }
  }
  return range;
}

// The element that scrolls the text, and the top and the bottom of what it shows.
function windowAround(node) {
  const scrolls = (el) => /auto|scroll/.test(getComputedStyle(el).overflowY) && el.scrollHeight > el.clientHeight + 1;
  let scroller = node.parentElement;
  while (scroller && !scrolls(scroller)) scroller = scroller.parentElement;
  if (scroller && scroller !== document.documentElement) {
    const { top, bottom } = scroller.getBoundingClientRect();
    return { scroller, top, bottom };
  }
  const top = document.querySelector(".sa-top")?.offsetHeight ?? 0;
  return { scroller: document.scrollingElement, top, bottom: window.innerHeight };
}

// Scrolls as little as possible to show all these things. Returns false if they cannot fit.
function showTogether(picture, ...others) {
  const boxes = [picture, ...others].map((thing) => thing.getBoundingClientRect());
  const [top, bottom] = [Math.min(...boxes.map((box) => box.top)), Math.max(...boxes.map((box) => box.bottom))];
  const view = windowAround(picture);
  const fits = boxes.every((box) => box.height) && bottom - top <= view.bottom - view.top;
  if (fits || !others.length) view.scroller.scrollTop += Math.min(top - view.top, Math.max(bottom - view.bottom, 0));
  return fits;
}

// Repeats the cue's sentence above the picture, with buttons for the neighbouring cues and for going back.
function buildCueBar(picture, link, host) {
  const bar = html(picture, "div", { class: "sa-cue-bar", role: "group", "aria-label": "The sentence on show", tabindex: -1, "data-lm-suppress-shortcuts": true });
  picture.prepend(bar);
  const words = html(bar, "p", { role: "status" });
  words.append(sentenceOf(link).cloneContents());
  for (const copy of words.querySelectorAll("a")) {
    const plain = document.createElement(copy.hasAttribute("aria-current") ? "mark" : "span");
    plain.append(...copy.childNodes);
    copy.replaceWith(plain);
  }
  // A cue inside a closed fold may answer a prediction, so the buttons pass over it.
  const links = host.links().filter((other) => !other.closest("details:not([open])"));
  const buttons = html(bar, "div");
  for (const [name, label, text, by] of [["sa-cue-previous", "Previous cue", "‹", -1], ["sa-cue-next", "Next cue", "Next ›", 1]]) {
    const other = links[links.indexOf(link) + by];
    button(buttons, name, label, text, () => followCue(other, host, name)).disabled = !other;
  }
  button(buttons, "sa-cue-back", "Back to the text", "Back to the text", async () => {
    bar.remove();
    await host.reveal?.(link);
    link.scrollIntoView({ block: "center" });
    link.focus({ preventScroll: true });
  });
  return bar;
}

// What a click on a cue does outside a deck. The `host` gives the `holder`, lists its `links()`,
// and may have to `reveal(link)` before the link can be scrolled to.
// `pressed` is the class of the bar's button, if that is where the reader came from.
async function followCue(link, host, pressed = null) {
  const { holder } = host;
  const fold = holder.closest("details");
  if (fold) fold.open = true;
  holder.querySelector(".sa-cue-bar")?.remove();
  const picture = holder.querySelector(".sa-pair")?.parentNode ?? panelsIn(holder)[0];
  const done = setCue(holder, link);
  let bar = null;
  const arrange = () => {
    if (holder.onShow !== link || (!bar && !pressed && showTogether(picture, sentenceOf(link)))) return;
    bar ??= buildCueBar(picture, link, host);
    (bar.querySelector(`.${pressed}:enabled`) ?? bar).focus({ preventScroll: true });
    showTogether(picture);
  };
  arrange();
  await done;
  await new Promise(requestAnimationFrame);
  arrange(); // the new picture may have another height
}
