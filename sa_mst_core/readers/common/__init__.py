"""What all stages share: the draft, options, limits, messages, numbers and column names."""
