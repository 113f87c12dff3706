"""Everything that draws: scenes, matplotlib figures, widgets and the browser's player."""
