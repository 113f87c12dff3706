"""What all stages share: the draft, the options, the limits, and how to read numbers and headings."""
