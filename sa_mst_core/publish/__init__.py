"""Publishing the notebooks: a reader's copy, slides, the static site and problem sheets."""
