"""Each chapter's figures and labs. `views.figures` and `views.labs` list them."""
