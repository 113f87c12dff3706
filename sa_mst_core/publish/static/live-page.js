// Connects the cues on the scrolling lecture page to their panels. Voilà turns each of a cell's tags into a
// class.

listenForCues((link) => {
  const [, panel] = link.closest("[class*='celltag_cues-for-']")?.className.match(/celltag_cues-for-(\S+)/) ?? [];
  return document.querySelector(`.celltag_panel-${panel}`);
});
