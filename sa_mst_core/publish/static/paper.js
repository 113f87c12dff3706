// A page on paper: proofs open, and answers and solutions gathered at the end.

const AT_THE_END = /^(One solution|Solution|Hint|The record|What you should see|Why$)/;

// Moves a numbered copy of each answer to the end. Returns the function that undoes all this.
function layOutForPaper(page) {
  const end = html(page, "section", { class: "sa-answers sa-text" });
  const [pointers, opened] = [[], []];
  html(end, "h1", {}, "Answers and solutions");
  let chapter = null;
  function defer(place, title, nodes) {
    const own = place.closest(".sa-chapter");
    if (own !== chapter) html(end, "h2", {}, (chapter = own).querySelector("h1").textContent);
    const number = `${own.dataset.number}.${pointers.filter((pointer) => own.contains(pointer)).length + 1}`;
    const entry = html(end, "div", { class: "sa-entry" });
    html(entry, "h3", {}, `${number}  ${title}`);
    entry.append(...nodes.map((node) => node.cloneNode(true)));
    place.after(html(page, "p", { class: "sa-pointer-to" }, `${title}: see answer ${number}.`));
    pointers.push(place.nextSibling);
  }
  const inside = (fold) => [...fold.children].slice(1);
  for (const node of [...page.querySelectorAll(".sa-chapter :is(details:not(.sa-aside), .sa-seen)")]) {
    const title = node.querySelector(":scope > summary")?.textContent;
    if (node.matches(".sa-seen")) defer(node, "What you should see", [...node.children]);
    else if (node.matches(".sa-right, .sa-wrong")) {
      const choices = [...node.parentNode.querySelectorAll(":scope > details")];
      const replies = choices.map((choice) => {
        const reply = inside(choice)[0].firstElementChild.cloneNode(true);
        reply.prepend(`${choice.firstChild.textContent.split(" ")[0]} `);
        return reply;
      });
      if (node === choices.at(-1)) defer(node, "Quiz", replies);
    } else if (AT_THE_END.test(title)) {
      node.classList.add("sa-deferred");
      defer(node, title, inside(node));
    } else if (title && !node.open) opened.push(Object.assign(node, { open: true }));
  }
  end.hidden = !pointers.length;
  return () => {
    for (const node of [end, ...pointers]) node.remove();
    for (const node of opened) node.open = false;
  };
}
