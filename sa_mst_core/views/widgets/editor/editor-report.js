// The box beside the editor's drawing: the run's result and the verdicts, or why there are none.

function writeReport(report, problem, outcome, verdicts) {
  report.replaceChildren();
  if (problem) {
    html(report, "p", { class: "sa-problem" }, problem);
    html(report, "p", { class: "sa-hint" }, "Meanwhile, the run below is that of the last connected drawing.");
  } else {
    html(report, "p", { class: "sa-outcome" }, outcome);
    for (const line of verdicts.split("\n")) {
      const [, title, rest] = line.match(/^(?!The )(.+?\. )(.*)/) ?? [line, "", line];
      const paragraph = html(report, "p", title ? {} : { class: "sa-hint" });
      html(paragraph, "b", {}, title);
      formula(paragraph, rest);
    }
  }
}
